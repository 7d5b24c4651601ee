"""Files that a CAD program, a printer or a board house accepts."""

from streamcoil.export.formats import Exported, export

__all__ = ["Exported", "export"]
