"""Groups of arrays that kernels take as one pointer.

numba passes a tuple of arrays as seven words for each, which makes kernels with many working
arrays slow to compile, and its own struct type counts references in the inner loops.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

# Each field takes this many words of a bundle's table: its address, then its shape.
WORDS = 3


class Bundle:
    """The base of frozen dataclasses whose fields are bundles, or arrays of one or two axes."""

    def __post_init__(self) -> None:
        words, kinds = [], []
        for name, value in vars(self).items():
            nested = isinstance(value, Bundle)
            array = value._table if nested else value
            if not array.flags.c_contiguous:
                raise ValueError(f"{name} is not contiguous.")
            words.append((array.ctypes.data, *array.shape, 0)[:WORDS])
            kinds.append((name, value._numba_type_ if nested else (array.dtype, array.ndim)))
        table, kind = (
            np.array(words, dtype=np.uintp),
            _bundle_type(type(self).__name__, tuple(kinds)),
        )
        vars(self).update(_table=table, _address=table.ctypes.data, _numba_type_=kind)


class BundleType(types.Type):
    def __init__(self, name: str, fields: tuple[tuple[str, types.Type], ...]) -> None:
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> tuple[str, tuple[tuple[str, types.Type], ...]]:
        return self.name, self.fields


@cache
def _bundle_type(name: str, kinds: tuple[tuple[str, Any], ...]) -> BundleType:
    fields = tuple(
        (field, types.Array(from_dtype(kind[0]), kind[1], "C") if isinstance(kind, tuple) else kind)
        for field, kind in kinds
    )
    return BundleType(name, fields)


@register_model(BundleType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, bundle: BundleType) -> None:
        super().__init__(manager, bundle, manager.lookup(types.intp).get_value_type().as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, bundle: BundleType, name: str) -> Any:  # type: ignore[override]
        return dict(bundle.fields).get(name)


@unbox(BundleType)
def _unbox(bundle: BundleType, value: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(value, "_address")
    with c.builder.if_then(c.builder.icmp_unsigned("==", address, address.type(None))):
        c.builder.ret(c.pyapi.get_null_object())
    table = c.builder.bitcast(c.pyapi.long_as_voidptr(address), c.context.get_value_type(bundle))
    c.pyapi.decref(address)
    return NativeValue(table)


@lower_getattr_generic(BundleType)
def _field(context: Any, builder: Any, bundle: BundleType, table: Any, name: str) -> Any:
    number = [field for field, _ in bundle.fields].index(name)
    kind: Any = bundle.fields[number][1]

    def word(offset: int) -> Any:
        loaded = builder.load(builder.gep(table, [ir.IntType(32)(WORDS * number + offset)]))
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    if isinstance(kind, BundleType):
        return builder.inttoptr(word(0), table.type)
    array = context.make_array(kind)(context, builder)
    size = context.get_constant(
        types.intp, context.get_abi_sizeof(context.get_data_type(kind.dtype))
    )
    shape = [word(1 + axis) for axis in range(kind.ndim)]
    strides = [builder.mul(shape[1], size), size] if kind.ndim == 2 else [size]
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()
