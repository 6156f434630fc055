"""Results for each foot. Two feet may share a plate, so in memory they lie along a dimension `foot`.

The documented files call that dimension `plate`, and repeat its label. The conversion is made here and nowhere else.
"""

from dataclasses import replace

from gaitdrift.io.netcdf.contents import Contents


def _renamed(contents: Contents, old: str, new: str, labels: list[str]) -> Contents:
    variables = {
        name: replace(each, dims=tuple(new if dim == old else dim for dim in each.dims))
        for name, each in contents.variables.items()
    }
    return Contents(variables, contents.attributes | {"coordinates": " ".join(labels)})


def along_plates(contents: Contents) -> Contents:
    """The form in which a result is stored."""
    if "plate" not in contents.variables or contents.variables["plate"].dims != ("foot",):
        return contents
    labels = contents.attributes["coordinates"].split()
    return _renamed(contents, "foot", "plate", [name for name in labels if name != "plate"])


def along_feet(contents: Contents) -> Contents:
    """The form in which a result is used. Only results for each foot have both plates and variants."""
    if not {"plate", "variant"} <= contents.variables.keys() or contents.variables["plate"].dims != ("plate",):
        return contents
    return _renamed(contents, "plate", "foot", ["plate", *contents.attributes.get("coordinates", "").split()])
