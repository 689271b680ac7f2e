"""Four floats in one vector register, for kernels whose loops are too short for the compiler to vectorise.

Nothing here checks bounds: an array needs three more items after the last one that is wanted.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

QUAD_SIZE = 4
VECTOR = ir.VectorType(ir.DoubleType(), QUAD_SIZE)
LANE_NUMBERS = ir.VectorType(ir.IntType(32), QUAD_SIZE)
FLOAT_BYTES = 8


class QuadType(types.Type):
    pass


QUAD = QuadType("Quad")


@register_model(QuadType)
class QuadModel(models.PrimitiveModel):
    def __init__(self, manager: Any, quad_type: QuadType) -> None:
        super().__init__(manager, quad_type, VECTOR)


@intrinsic
def load_quad(_typing: Any, array: Any, _index: Any) -> Any:
    """`array[index : index + 4]`, of a contiguous array."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=FLOAT_BYTES)

    return QUAD(array, types.int64), generate


@intrinsic
def store_quad(_typing: Any, array: Any, _index: Any, _quad: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=FLOAT_BYTES)

    return types.none(array, types.int64, QUAD), generate


@intrinsic
def quad_of(_typing: Any, _number: Any) -> Any:
    """The number four times."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(VECTOR(ir.Undefined), values[0], ir.IntType(32)(0))
        return _shuffled(builder, first, [0, 0, 0, 0])

    return QUAD(types.float64), generate


@intrinsic
def add_quads(_typing: Any, _left: Any, _right: Any) -> Any:
    return QUAD(QUAD, QUAD), lambda _context, builder, _signature, values: builder.fadd(*values)


@intrinsic
def min_quads(_typing: Any, _left: Any, _right: Any) -> Any:
    return QUAD(QUAD, QUAD), lambda _context, builder, _signature, values: _minimum(builder, *values)


@intrinsic
def running_minimum(_typing: Any, _before: Any, _quad: Any) -> Any:
    """Each item becomes the least of itself, those on its left, and the last of `before`."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        before, quad = values
        quad = _minimum(builder, quad, _shuffled(builder, quad, [0, 0, 2, 2]))
        quad = _minimum(builder, quad, _shuffled(builder, quad, [0, 1, 1, 1]))
        return _minimum(builder, quad, _shuffled(builder, before, [3, 3, 3, 3]))

    return QUAD(QUAD, QUAD), generate


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), VECTOR.as_pointer())


def _shuffled(builder: Any, quad: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(quad, quad, LANE_NUMBERS(lanes))


def _minimum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)
