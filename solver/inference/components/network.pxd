cimport cython

from berge.native cimport i32, i32_p, i64, u8, u64
from berge.solver.inference.components.bodies cimport Body_p
from berge.solver.inference.components.keys cimport Key, Key_p
from berge.solver.inference.components.stacks cimport Stack
from berge.solver.native.arena cimport Arena
from berge.solver.native.wide cimport Wide

ctypedef Variable* Variable_p
ctypedef Table* Table_p
ctypedef Use* Use_p
ctypedef Memo* Memo_p
ctypedef SavedDomain* SavedDomain_p
ctypedef SavedTable* SavedTable_p

cdef struct Domain:
    Key key
    u64 bits  # the live values, if there were at most 64
    i32 size

cdef struct Variable:
    Domain domain
    i32 first  # the number of its first value, among those of all variables
    i32 n_uses
    Use* uses
    i32* values  # the live ones come first
    i32* place  # by value: where it is in `values`
    i64 seen  # the last split into components that reached it
    double activity  # conflicts, weighted by how recent they are
    double priority

cdef struct Use:
    Table* table
    u64 axis  # as a bit of `Residual.axes`

# A table on the live values, less its least cost.
cdef struct Residual:
    u64 axes  # those it depends on; the last bit stands for all unfixed axes from the 64th on
    Key key
    i64 least
    float tightness  # the fraction of its tuples that are forbidden

cdef struct Rows:  # a superset of a table's live rows
    i64 start  # in `Network.row_lists`
    i64 count

cdef struct Table:
    Residual residual  # its key is salted; that of a large table may date from larger domains
    i64 seen
    i32* scope
    i32 arity
    u8 small  # its domains fit in one word together
    u8 queued
    Body_p body
    Key salt
    Rows rows

cdef struct Memo:  # the revision of a small body, on some live values
    Body_p body
    u64 live, supported  # the domains side by side; none is supported in a conflict
    Residual residual

cdef struct SavedDomain:
    Variable* variable
    Domain domain

cdef struct SavedTable:
    Table* table
    Residual residual
    Rows rows

cdef struct Mark:
    i64 domains, tables, row_lists


@cython.final
cdef class Network:
    cdef Arena arena
    cdef i64 n_variables, n_tables, n_values
    cdef Variable_p variables
    cdef Table_p tables
    cdef Key_p value_keys
    cdef Wide cost  # taken out of the tables since it was last cleared
    cdef i64 work
    cdef Table_p* queue  # a ring
    cdef i64 head, tail
    cdef Table_p revising  # after a conflict, the table that had it
    cdef Stack saved_domains, saved_tables, row_lists
    cdef Memo_p memos
    cdef u64 memo_mask
    cdef Key_p row_keys  # scratch, by live row
    cdef i32_p tally  # scratch, by value

    cdef int _add_variables(self, i32_p sizes) except -1
    cdef int _add_tables(self, i32_p sizes, object tables) except -1
    cdef int _list_uses(self) except -1
    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil
    cdef int assign(self, Variable_p x, i32 value) except -1 nogil
    cdef int propagate(self, i64 work_limit) except -1 nogil
    cdef inline void _enqueue(self, Table_p table) noexcept nogil
    cdef int _shrink(self, Variable_p x, i32 size) except -1 nogil
    cdef inline u64 _live_bits(self, Table_p table) noexcept nogil
    cdef int _keep_bits(self, Table_p table, u64 bits) except -1 nogil
    cdef inline int _revise(self, Table_p table) except -1 nogil
    cdef int _scan(self, Table_p table, Residual* residual, Rows* rows) except -1 nogil
    cdef i64 _list_live(self, Table_p table) except -1 nogil
    cdef i64 _n_tuples(self, Table_p table) noexcept nogil
    cdef int _keep_listed(self, Table_p table, i32_p live, i64 count) except -1 nogil
    cdef int _drop_forbidden(self, Table_p table, i32_p live, i64 count) except -1 nogil
    cdef void _describe(self, Table_p table, i32_p live, i64 count, Residual* residual) noexcept nogil
    cdef Key _projected_key(self, Table_p table, u64 axes, i32_p live, i64 count) noexcept nogil
    cdef bint _depends(self, Table_p table, i32 axis, i32_p live, i64 count) noexcept nogil


cdef inline u64 axis_bit(i32 axis) noexcept nogil:
    return <u64>1 << min(axis, 63)


cdef inline void move_value(Variable_p x, i32 value, i32 place) noexcept nogil:
    cdef i32 other = x.values[place]
    x.values[x.place[value]], x.place[other] = other, x.place[value]
    x.values[place], x.place[value] = value, place
