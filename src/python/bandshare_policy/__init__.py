"""The types that a policy file meets. It needs the standard library alone, and a policy need not import it."""

from .context import Cell, CellSummary, Context, Curve, Network, Report, Sharing

__all__ = ["Cell", "CellSummary", "Context", "Curve", "Network", "Report", "Sharing"]
