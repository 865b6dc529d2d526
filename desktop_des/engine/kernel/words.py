"""What kernel code is written with: memory as plain words, and checked integer arithmetic.

Memory is a bare pointer, since an array would be reference-counted at each call and tested for a
negative index at each access. With NUMBA_BOUNDSCHECK=1 it stays an array, and is checked.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba import config, njit, types
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])
BOUNDS_CHECKED = bool(config.BOUNDSCHECK)


class Words(Protocol):
    def __getitem__(self, address: int, /) -> int: ...
    def __setitem__(self, address: int, value: int, /) -> None: ...


class Reals(Protocol):
    def __getitem__(self, address: int, /) -> float: ...
    def __setitem__(self, address: int, value: float, /) -> None: ...


def _kernel_function(function: F, *, inline: bool) -> F:
    dispatcher = njit(
        error_model="numpy", forceinline=inline, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)
    choose_version = dispatcher.get_call_template
    # Numba would otherwise compile a version for each constant that is passed.
    dispatcher.get_call_template = lambda given, named: choose_version(
        [types.unliteral(type) for type in given], named
    )
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Kernel code on the hot path."""
    return _kernel_function(function, inline=True)


def compiled(function: F) -> F:
    """Kernel code that is inlined only if the optimiser sees fit."""
    return _kernel_function(function, inline=False)


def spliced(function: F) -> F:
    """Kernel code that is spliced into its one caller first, and so is optimised only once."""
    return cast(F, njit(inline="always")(function))


def _out_of_line(_typing: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.none(), generate


# Keeps the function that calls it out of the dispatch loop, whose registers it would take.
out_of_line: Callable[[], None] = intrinsic(_out_of_line)


def _fence(_typing: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.none(), generate


fence: Callable[[], None] = intrinsic(_fence)


@inlined
def branch(taken: bool, target: int, onward: int) -> int:
    """A real jump, which the processor predicts. It would wait for a conditional move."""
    if taken:
        fence()
        return target
    return onward


def _words(_typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if BOUNDS_CHECKED:
            context.nrt.incref(builder, array, arguments[0])
            return arguments[0]
        return context.make_array(array)(context, builder, arguments[0]).data

    return (array if BOUNDS_CHECKED else types.CPointer(types.int64))(array), generate


def _reals(_typing: Any, memory: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if BOUNDS_CHECKED:
            return context.compile_internal(
                builder, lambda array: array.view(types.float64), signature, arguments
            )
        return builder.bitcast(arguments[0], ir.DoubleType().as_pointer())

    return (types.float64[::1] if BOUNDS_CHECKED else types.CPointer(types.float64))(
        memory
    ), generate


def _prefetch(_typing: Any, memory: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not BOUNDS_CHECKED:
            byte, small = ir.IntType(8).as_pointer(), ir.IntType(32)
            prototype = ir.FunctionType(ir.VoidType(), [byte, small, small, small])
            fetch = builder.module.declare_intrinsic("llvm.prefetch", [byte], prototype)
            place = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), byte)
            builder.call(fetch, [place, small(0), small(3), small(1)])
        return context.get_dummy_value()

    return types.none(memory, types.int64), generate


def _checked(operation: str) -> Callable[[int, int], tuple[int, bool]]:
    def typed(_typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pair = getattr(builder, f"{operation}_with_overflow")(*arguments)
            parts = [builder.extract_value(pair, index) for index in range(2)]
            return context.make_tuple(builder, signature.return_type, parts)

        return types.Tuple((types.int64, types.boolean))(types.int64, types.int64), generate

    return cast(Any, intrinsic(typed))  # type: ignore[no-any-return]


def _wrapping(operation: str) -> Callable[[int, int], int]:
    def typed(_typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, operation)(*arguments)

        return types.int64(types.int64, types.int64), generate

    return cast(Any, intrinsic(typed))  # type: ignore[no-any-return]


words: Callable[[Any], Words] = intrinsic(_words)
reals: Callable[[Words], Reals] = intrinsic(_reals)
# Asks for a word that will soon be wanted. Any address is harmless.
prefetch: Callable[[Words, int], None] = intrinsic(_prefetch)

# Each gives the result and whether it overflowed.
checked_add = _checked("sadd")
checked_subtract = _checked("ssub")
checked_multiply = _checked("smul")

wrapping_add = _wrapping("add")
wrapping_multiply = _wrapping("mul")
shift_right = _wrapping("lshr")  # filling with zeros


@inlined
def copy_words(mem: Words, destination: int, source: int, count: int) -> None:
    """From the last word to the first, so that a block can be moved up over itself."""
    while count > 0:
        count -= 1
        mem[destination + count] = mem[source + count]
