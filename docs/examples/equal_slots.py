class Policy:
    inherits = "abs"

    def allocate(self, cell, budget):
        for client in cell.packets:
            cell.slots[client] = budget / cell.count
