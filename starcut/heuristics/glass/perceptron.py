"""A perceptron with one hidden layer, fast enough to be asked about every node of a search.

numba leaves loops as short as these scalar, so the compiled form is spelled out in vectors.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from starcut.engine.compiled import Array

UNITS = 16
_CHAINS = 4  # partial sums, which the processor works on at once


def output(weights: Array, inputs: tuple[Any, ...]) -> float:
    """`weights` has a row of `UNITS` for each input, and a last row for the rectified units.

    Both arguments are of float32.
    """
    return float(np.maximum(np.array(inputs) @ weights[:-1], 0) @ weights[-1])


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = ir.VectorType(ir.FloatType(), UNITS)
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    rows, zero, index = (
        builder.bitcast(array.data, vector.as_pointer()),
        vector(None),
        ir.IntType(32),
    )

    def times_row(values: Any, row: int) -> Any:
        weights = builder.load(builder.gep(rows, [index(row)]), align=4)
        return builder.fmul(values, weights, flags=["contract"])

    def shuffled(values: Any, lanes: list[int]) -> Any:
        return builder.shuffle_vector(values, zero, ir.VectorType(index, UNITS)(lanes))

    sums, count = [], len(signature.args[1])
    for row in range(count):
        value = builder.insert_element(zero, builder.extract_value(arguments[1], row), index(0))
        sums.append(times_row(shuffled(value, [0] * UNITS), row))
        if row >= _CHAINS:
            sums.append(builder.fadd(sums.pop(), sums.pop(0), flags=["contract"]))
    while len(sums) > 1:
        sums.append(builder.fadd(sums.pop(0), sums.pop(0)))
    total = times_row(
        builder.select(builder.fcmp_ordered(">", sums[0], zero), sums[0], zero), count
    )
    for power in range(UNITS.bit_length() - 1):
        total = builder.fadd(total, shuffled(total, [lane ^ 1 << power for lane in range(UNITS)]))
    return builder.extract_element(total, index(0))


def _typed(context: Any, weights: Any, inputs: Any) -> Any:
    return types.float32(weights, inputs), _emit


def _compiled(weights: Any, inputs: Any) -> Callable[..., Any]:
    return lambda weights, inputs: _vectorised(weights, inputs)


_numba: Any = (intrinsic, overload)
_vectorised = _numba[0](_typed)
_numba[1](output, strict=False, jit_options={"forceinline": True, "_nrt": False})(_compiled)
