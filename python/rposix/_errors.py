"""The exceptions."""

import re


class error(re.error):
    """A bad pattern or replacement. `pos` is the offset of the fault in `pattern`."""

    __module__ = "rposix"


class Exhausted(error):
    """Memory ran out, or the work budget of a search with back references did."""

    __module__ = "rposix"
