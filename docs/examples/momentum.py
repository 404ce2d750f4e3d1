declared_settings = {"momentum": 0.5}  # ABS with momentum on its step; at 0 it is ABS


def create(context):
    base, momentum = context.settings["abs"], context.settings["custom"]["momentum"]
    velocity = [0.0] * len(context.network.cells)

    def exchange(report):
        for n, cell in enumerate(report.cells):
            velocity[n] = momentum * velocity[n] + cell.price
            for row in report.sharing[cell.region]:
                row[cell.operator] += base["stepSize"] / report.round ** base["stepDecay"] * velocity[n]
        return context.project(report.sharing)

    return context.inherit("abs", exchange=exchange)
