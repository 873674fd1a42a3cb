"""Vectors of float32 as values inside kernels.

They are LLVM's portable vectors: it cuts them to the registers of whatever processor it
compiles for. They support `+`, `-`, `*` and `/`, with each other and with numbers. Arrays are
C-contiguous and addressed by flat offset. Nothing checks bounds.
"""

import math
import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

_FLOAT, _INT, _BYTE = ir.FloatType(), ir.IntType(32), ir.IntType(8)


class Vector(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Vector({width})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(_FLOAT, vector.width))


def _constant(element: Any, values: list[Any]) -> Any:
    return ir.Constant(ir.VectorType(element, len(values)), values)


def _broadcast(builder: Any, scalar: Any, width: int) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, width), ir.Undefined)
    first = builder.insert_element(empty, scalar, _INT(0))
    return builder.shuffle_vector(first, empty, _constant(_INT, [0] * width))


def _operands(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    """The arguments as vectors of the result's width."""
    width = signature.return_type.width
    return [
        value
        if isinstance(kind, Vector)
        else _broadcast(builder, context.cast(builder, value, kind, types.float32), width)
        for kind, value in zip(signature.args, args, strict=True)
    ]


def _pointer(context: Any, builder: Any, signature: Any, args: Any, at: int, width: int) -> Any:
    """A pointer to `width` elements of the array `args[at]`, from the offset `args[at + 1]`."""
    array = signature.args[at]
    if not array.is_c_contig:
        raise TypeError(f"vectors need a C-contiguous array, not {array}")
    data = context.make_array(array)(context, builder, args[at]).data
    offset = context.cast(builder, args[at + 1], signature.args[at + 1], types.intp)
    element = context.get_data_type(array.dtype)
    pointee = ir.VectorType(element, width) if width > 1 else element
    return builder.bitcast(builder.gep(data, [offset]), pointee.as_pointer())


def _define_operator(operations: tuple[Any, Any], instruction: str) -> None:
    class Template(AbstractTemplate):
        def generic(self, args: Any, _: Any) -> Any:
            vectors = [kind for kind in args if isinstance(kind, Vector)]
            return vectors[0](*args) if len(set(vectors)) == 1 else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*_operands(context, builder, signature, args))

    for operation in operations:
        infer_global(operation)(Template)
        for kinds in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
            lower_builtin(operation, *kinds)(generate)


_define_operator((operator.add, operator.iadd), "fadd")
_define_operator((operator.sub, operator.isub), "fsub")
_define_operator((operator.mul, operator.imul), "fmul")
_define_operator((operator.truediv, operator.itruediv), "fdiv")


@intrinsic(prefer_literal=True)
def zeros(_: Any, width: Any) -> Any:
    return Vector(width.literal_value)(width), lambda *_: _constant(
        _FLOAT, [0.0] * width.literal_value
    )


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, offset: Any, width: Any) -> Any:
    """`width` elements of an array of float32, of uint8, or of uint16 that hold bfloat16."""
    n = width.literal_value

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        raw = builder.load(_pointer(context, builder, signature, args, 0, n), align=1)
        if array.dtype == types.uint8:
            return builder.uitofp(raw, ir.VectorType(_FLOAT, n))
        if array.dtype == types.uint16:
            bits = builder.shl(builder.zext(raw, ir.VectorType(_INT, n)), _constant(_INT, [16] * n))
            return builder.bitcast(bits, ir.VectorType(_FLOAT, n))
        return raw

    return Vector(n)(array, offset, width), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Write to an array of float32, or round to bfloat16 for an array of uint16."""
    n = vector.width

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = args[2]
        if array.dtype == types.uint16:
            bits = builder.bitcast(value, ir.VectorType(_INT, n))
            bits = builder.add(bits, _constant(_INT, [0x8000] * n))
            bits = builder.lshr(bits, _constant(_INT, [16] * n))
            value = builder.trunc(bits, ir.VectorType(ir.IntType(16), n))
        builder.store(value, _pointer(context, builder, signature, args, 0, n), align=1)
        return context.get_dummy_value()

    return types.none(array, offset, vector), generate


def _comparison(relation: str, *, choose: bool) -> Any:
    def typed(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            a, b = _operands(context, builder, signature, args)
            holds = builder.fcmp_ordered(relation, a, b)
            if choose:
                return builder.select(holds, a, b)
            return builder.select(holds, *(_constant(_FLOAT, [v] * left.width) for v in (1, 0)))

        return left(left, right), generate

    return intrinsic(typed)


maximum = _comparison(">", choose=True)
# These two give 1 where the relation holds, and 0 elsewhere.
equal = _comparison("==", choose=False)
at_least = _comparison(">=", choose=False)


def _reduction(combine: Any) -> Any:
    def typed(_: Any, vector: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            value, width = args[0], vector.width
            while (width := width // 2) > 0:
                low, high = (
                    builder.shuffle_vector(value, value, _constant(_INT, [*range(k, k + width)]))
                    for k in (0, width)
                )
                value = combine(builder, low, high)
            return builder.fpext(builder.extract_element(value, _INT(0)), ir.DoubleType())

        return types.float64(vector), generate

    return intrinsic(typed)


total = _reduction(lambda builder, a, b: builder.fadd(a, b))
product = _reduction(lambda builder, a, b: builder.fmul(a, b))
largest = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smallest = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@intrinsic
def exp(_: Any, vector: Any) -> Any:
    """e^x for x ≤ 0, to about 3e-7. It stops at e^−50, which keeps clear of slow denormals."""
    n = vector.width

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        def number(value: float) -> Any:
            return _constant(_FLOAT, [value] * n)

        x = builder.select(builder.fcmp_ordered(">", args[0], number(-50)), args[0], number(-50))
        # Adding 1.5·2²³ leaves the integer k nearest to x/ln 2 in the low bits.
        shifted = builder.fadd(builder.fmul(x, number(1 / math.log(2))), number(1.5 * 2**23))
        k = builder.fsub(shifted, number(1.5 * 2**23))
        rest = builder.fsub(x, builder.fmul(k, number(math.log(2))))
        series = number(1 / math.factorial(6))
        for power in reversed(range(6)):
            series = builder.fadd(builder.fmul(series, rest), number(1 / math.factorial(power)))
        ints = ir.VectorType(_INT, n)
        exponent = builder.shl(builder.bitcast(shifted, ints), _constant(_INT, [23] * n))
        return builder.bitcast(builder.add(builder.bitcast(series, ints), exponent), x.type)

    return vector(vector), generate


@intrinsic(prefer_literal=True)
def transpose(_: Any, source: Any, start: Any, target: Any, to: Any, stride: Any, size: Any) -> Any:
    """Copy a `size` x `size` square, transposed. Its rows lie `stride` apart in both arrays."""
    n = size.literal_value

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        step = context.cast(builder, args[4], stride, types.intp)

        def row(at: int, k: int) -> Any:
            first = _pointer(context, builder, signature, args, at, 1)
            pointer = builder.gep(first, [builder.mul(step, step.type(k))])
            return builder.bitcast(pointer, ir.VectorType(_FLOAT, n).as_pointer())

        rows = [builder.load(row(0, k), align=1) for k in range(n)]
        halves = [
            _constant(_INT, [half + k // 2 + k % 2 * n for k in range(n)]) for half in (0, n // 2)
        ]
        for _ in range(n.bit_length() - 1):  # log₂ n perfect shuffles make a transpose.
            rows = [
                builder.shuffle_vector(rows[k], rows[k + n // 2], half)
                for k in range(n // 2)
                for half in halves
            ]
        for k in range(n):
            builder.store(rows[k], row(2, k), align=1)
        return context.get_dummy_value()

    return types.none(source, start, target, to, stride, size), generate


def _matching(finish: Any, kind: Any) -> Any:
    def typed(
        _: Any, block: Any, start: Any, probe: Any, first: Any, length: Any, width: Any
    ) -> Any:
        n = width.literal_value

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            columns = _pointer(context, builder, signature, args, 0, n)
            states = _pointer(context, builder, signature, args, 2, 1)
            counts = cgutils.alloca_once_value(builder, _constant(_BYTE, [0] * n))
            stop = context.cast(builder, args[4], length, types.intp)
            with cgutils.for_range(builder, stop) as loop:
                column = builder.load(builder.gep(columns, [loop.index]), align=1)
                state = _broadcast(builder, builder.load(builder.gep(states, [loop.index])), n)
                same = builder.zext(builder.icmp_unsigned("==", column, state), column.type)
                builder.store(builder.add(builder.load(counts), same), counts)
            return finish(builder, builder.load(counts), n)

        return kind(n)(block, start, probe, first, length, width), generate

    return intrinsic(prefer_literal=True)(typed)


def _largest_byte(builder: Any, counts: Any, n: int) -> Any:
    kind, name = ir.FunctionType(_BYTE, [counts.type]), f"llvm.vector.reduce.umax.v{n}i8"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [counts])


count_matches = _matching(
    lambda builder, counts, n: builder.uitofp(counts, ir.VectorType(_FLOAT, n)), Vector
)
"""For `width` sequences stored column by column, the states that equal the probe's.

Both arrays are uint8. `length` columns are compared: at most 255, as the counts are bytes.
"""
most_matches = _matching(_largest_byte, lambda _: types.uint8)
"""The largest of `count_matches`, found sooner."""


@intrinsic
def touch(_: Any, array: Any, offset: Any) -> Any:
    """Bring an element's cache line in, by a read that the compiler may not drop."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, signature, args, 0, 1)
        builder.load_atomic(builder.bitcast(pointer, _BYTE.as_pointer()), "monotonic", 1)
        return context.get_dummy_value()

    return types.none(array, offset), generate
