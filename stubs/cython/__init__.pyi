# The part of Cython's pure-Python mode that berge uses. C scalars, pointers and memoryviews are Any.
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

void: TypeAlias = None
bint: TypeAlias = Any
char: TypeAlias = Any
uchar: TypeAlias = Any
int: TypeAlias = Any
uint: TypeAlias = Any
longlong: TypeAlias = Any
ulonglong: TypeAlias = Any
double: TypeAlias = Any
size_t: TypeAlias = Any
Py_ssize_t: TypeAlias = Any
p_void: TypeAlias = Any
p_const_void: TypeAlias = Any
p_char: TypeAlias = Any
p_uchar: TypeAlias = Any
p_int: TypeAlias = Any
p_longlong: TypeAlias = Any
p_double: TypeAlias = Any

def cclass(target: _T) -> _T: ...
def cfunc(target: _T) -> _T: ...
def ccall(target: _T) -> _T: ...
def final(target: _T) -> _T: ...
def inline(target: _T) -> _T: ...
def exceptval(value: Any = ..., *, check: bool = ...) -> Callable[[_T], _T]: ...
def __getattr__(name: str) -> Any: ...
