# Growing arrays of any one type, for code without the GIL.
from libc.stdlib cimport free, realloc

from berge.native cimport i64

cdef struct Stack:  # all zeros is the empty stack
    char* items
    i64 count
    i64 room  # bytes


cdef inline void* checked(void* block) except NULL nogil:
    if block == NULL:
        with gil:
            raise MemoryError()
    return block


cdef inline void* spare(Stack* stack, i64 count, i64 width) except NULL nogil:
    """Room for some items above the top. Older pointers into the stack become invalid."""
    cdef i64 needed = (stack.count + count) * width
    if needed >= stack.room:
        stack.items = <char*>checked(realloc(stack.items, 2 * needed + 64))
        stack.room = 2 * needed + 64
    return stack.items + stack.count * width


cdef inline void* pushed(Stack* stack, i64 count, i64 width) except NULL nogil:
    cdef void* first = spare(stack, count, width)
    stack.count += count
    return first


cdef inline void release(Stack* stack) noexcept nogil:
    free(stack.items)
    stack.items, stack.count, stack.room = NULL, 0, 0
