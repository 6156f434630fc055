"""Results for each foot. Two feet may share a plate, so in memory they lie along a dimension `foot`.

The documented files call that dimension `plate`, and repeat its label. The conversion is made here and nowhere else.
"""

from dataclasses import replace

from gaitdrift.io.netcdf.contents import Contents


def _renamed(contents: Contents, old: str, new: str) -> Contents:
    dims = {name: tuple(new if dim == old else dim for dim in own) for name, own in contents.dims.items()}
    return replace(contents, dims=dims)


def along_plates(contents: Contents) -> Contents:
    """The form in which a result is stored."""
    return _renamed(contents, "foot", "plate") if contents.dims.get("plate") == ("foot",) else contents


def along_feet(contents: Contents) -> Contents:
    """The form in which a result is used. Only results for each foot have both plates and variants."""
    is_by_foot = "variant" in contents.dims and contents.dims.get("plate") == ("plate",)
    return _renamed(contents, "plate", "foot") if is_by_foot else contents
