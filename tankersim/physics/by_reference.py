"""Lets compiled code hand a named tuple on by its address.

numba passes a tuple field by field, and each array in it as seven numbers or more. For the heat and vapour
systems that is over a hundred arguments in every call, which take longer to compile than the physics does.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, overload, register_model

Fields = TypeVar("Fields", bound=tuple[Any, ...])


def by_reference(fields: Fields) -> Fields:
    """The same named tuple, whose fields are read as before. Call it in an entry point, and do not return it.

    The address is that of a copy on the caller's stack, which lasts until the caller returns. A named tuple
    within it is handed on by its address too.
    """
    return fields


class _Reference(types.Type):
    """numba's type for the address of a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")


@register_model(_Reference)
class _AsPointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        field = dict(zip(reference.target.fields, reference.target, strict=True)).get(name)
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, place)
    return field if isinstance(reference.target[place], types.BaseNamedTuple) else builder.load(field)


@intrinsic
def _address_of_copy(typing_context: Any, fields: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(fields)(fields), write


@overload(by_reference, inline="always")  # so that the copy lies on the caller's stack
def _compiled_by_reference(fields):  # type: ignore[no-untyped-def]  # numba wants the lambda's very signature
    return lambda fields: _address_of_copy(fields)
