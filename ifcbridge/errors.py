"""Errors meant for users. Each message names the file or element, the place and the remedy."""


class IfcBridgeError(Exception):
    """Base of every error that ifcbridge explains to its user."""


class InputError(IfcBridgeError):
    """An input is unreadable or invalid, or an output cannot be written."""


class AnalysisError(IfcBridgeError):
    """The model was read but cannot be analysed."""

    def __init__(self, message: str, elements: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.elements = elements  # GlobalIds of the elements at fault
