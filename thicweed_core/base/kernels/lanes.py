"""Vectors of 32 numbers for kernels.

They are generic LLVM vectors and name no instruction set, so LLVM lowers them for any CPU.
Loads and stores check no bounds.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

LANES = 32

intrinsic: Any = extending.intrinsic

_I16, _I32, _F32 = ir.IntType(16), ir.IntType(32), ir.FloatType()
_EXP2_SERIES = (0.0546019, 0.2419256, 0.6933168, 1.0)  # least squares for 2**x on [-0.5, 0.5]


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(Vector(array_type.dtype))
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _call(builder: Any, name: str, returns: Any, *values: Any) -> Any:
    kind = ir.FunctionType(returns, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _constant(element: Any, value: float) -> Any:
    return ir.Constant(ir.VectorType(element, LANES), [value] * LANES)


def _spread(builder: Any, value: Any) -> Any:
    one = builder.insert_element(_constant(value.type, 0), value, _I32(0))
    return builder.shuffle_vector(one, one, _constant(_I32, 0))


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """`array[index : index + 32]`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=1)

    return Vector(array.dtype)(array, types.intp), build


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=1)

    return types.void(array, types.intp, Vector(array.dtype)), build


@intrinsic
def add(typing: Any, left: Any, right: Any) -> Any:
    """Lane by lane. Integers stop at their limits, and do not wrap."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if left.dtype == types.float32:
            return builder.fadd(*values)
        return _call(builder, f"llvm.sadd.sat.v32i{left.dtype.bitwidth}", values[0].type, *values)

    return left(left, left), build


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """The value as a float in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _spread(builder, values[0])

    return Vector(types.float32)(types.float32), build


@intrinsic
def multiply(typing: Any, left: Any, right: Any) -> Any:
    return left(left, left), lambda context, builder, signature, values: builder.fmul(*values)


@intrinsic
def divide(typing: Any, left: Any, right: Any) -> Any:
    return left(left, left), lambda context, builder, signature, values: builder.fdiv(*values)


@intrinsic
def maximum(typing: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *values), *values)

    return left(left, left), build


@intrinsic
def largest(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _call(builder, "llvm.vector.reduce.smax.v32i16", _I16, values[0])

    return types.int16(vector), build


@intrinsic
def at_least(typing: Any, vector: Any, value: Any) -> Any:
    """A bit for each lane that reaches the value."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reaches = builder.icmp_signed(">=", values[0], _spread(builder, values[1]))
        return builder.zext(builder.bitcast(reaches, _I32), ir.IntType(64))

    return types.int64(vector, types.int16), build


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return types.int64(types.int64), build


@intrinsic
def unsigned(typing: Any, vector: Any) -> Any:
    """A bit for each lane that is not below 0."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = builder.icmp_signed(">=", values[0], _constant(values[0].type.element, 0))
        return builder.zext(builder.bitcast(lanes, _I32), ir.IntType(64))

    return types.int64(vector), build


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum of float lanes, in an order that is the same on every CPU."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        while (half := sums.type.count // 2) > 0:
            picks = [ir.VectorType(_I32, half)(list(range(at, at + half))) for at in (0, half)]
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, pick) for pick in picks))
        return builder.extract_element(sums, _I32(0))

    return types.float32(vector), build


@intrinsic
def exp2_below(typing: Any, vector: Any, peak: Any, unit: Any) -> Any:
    """`2 ** ((vector - peak) * unit)` as floats, to 1 part in 5,000, for lanes up to `peak`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        floats, integers = ir.VectorType(_F32, LANES), ir.VectorType(_I32, LANES)

        def multiply_add(*terms: Any) -> Any:
            return _call(builder, "llvm.fmuladd.v32f32", floats, *terms)

        peaks, units = _spread(builder, values[1]), _spread(builder, values[2])
        lowest = _spread(builder, builder.fptosi(builder.fdiv(_F32(-100), values[2]), _I16))
        gaps = _call(builder, "llvm.ssub.sat.v32i16", peaks.type, values[0], peaks)
        gaps = builder.sitofp(_call(builder, "llvm.smax.v32i16", peaks.type, gaps, lowest), floats)
        # Adding 1.5 * 2**23 rounds to a whole number, and leaves it in the low bits.
        rounder = _constant(_F32, 1.5 * 2**23)
        rounded = multiply_add(gaps, units, rounder)
        fraction = multiply_add(gaps, units, builder.fsub(rounder, rounded))
        series = _constant(_F32, _EXP2_SERIES[0])
        for term in _EXP2_SERIES[1:]:
            series = multiply_add(series, fraction, _constant(_F32, term))
        exponent = builder.shl(builder.bitcast(rounded, integers), _constant(_I32, 23))
        return builder.bitcast(builder.add(builder.bitcast(series, integers), exponent), floats)

    return Vector(types.float32)(vector, types.int16, types.float32), build
