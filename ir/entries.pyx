"""`entries.py` for the compiled build: a hash table whose chains run through the nodes.

The table owns no reference. A node leaves it when it is freed, and one whose count has fallen to 0
is passed over until then. No function here runs Python code while it reads or changes a chain, so
the interpreter's lock makes each of them atomic.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject, PyTypeObject

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject *)

cdef PyObject **_chains = NULL
cdef size_t _capacity = 0, _count = 0  # the capacity is a power of 2


cdef class Entry:
    __slots__ = ("head",)  # so that attrs makes no other

    def __dealloc__(self):
        global _count
        if not self._code:
            return
        cdef PyObject **link = &_chains[self._code & (_capacity - 1)]
        while link[0] != <PyObject *>self:
            link = &(<Entry>link[0])._next
        link[0] = self._next
        _count -= 1


cpdef object instance(object kind):
    # As `object.__new__` does: by the first base whose `__new__` is not written in Python.
    cdef PyTypeObject *base = <PyTypeObject *>kind
    cdef tuple arguments = ()
    while base.tp_new == (<PyTypeObject *>kind).tp_new:
        base = base.tp_base
    # The table may give out a node that the collector has taken for garbage, so like a tuple it
    # must never be emptied. A cycle through a node is broken at some other member.
    (<PyTypeObject *>kind).tp_clear = NULL
    return base.tp_new(<type>kind, <PyObject *>arguments, NULL)


cpdef object find(str head, tuple parts):
    return _found(_code_of(head, parts), head, parts)


cpdef object enter(Entry node, tuple parts):
    global _count
    cdef size_t code = _code_of(node.head, parts)
    known = _found(code, node.head, parts)
    if known is not None:
        return known
    if 2 * _count >= _capacity:
        _resize(2 * _capacity)
    node._code, node._parts = code, parts
    _link(<PyObject *>node)
    _count += 1
    return node


cdef size_t _code_of(str head, tuple parts) except? 0:
    cdef unsigned long long code = hash(head)
    for part in parts:
        code ^= <size_t>hash(part) if _is_value(part) else <size_t><PyObject *>part
        code *= 0x9E3779B97F4A7C15ULL
        code ^= code >> 32
    return <size_t>code or 1


cdef object _found(size_t code, str head, tuple parts):
    cdef PyObject *entry = _chains[code & (_capacity - 1)]
    while entry != NULL:
        if (<Entry>entry)._code == code and Py_REFCNT(entry) > 0:
            if (<Entry>entry).head == head and _are_same((<Entry>entry)._parts, parts):
                return <object>entry
        entry = (<Entry>entry)._next
    return None


cdef inline bint _is_value(object part) noexcept:
    return type(part) is int or type(part) is str


cdef bint _are_same(tuple left, tuple right) except -1:
    if len(left) != len(right):
        return False
    for k in range(len(left)):
        a, b = left[k], right[k]
        if a is not b and not (_is_value(a) and type(a) is type(b) and a == b):
            return False
    return True


cdef void _link(PyObject *entry) noexcept:
    cdef PyObject **first = &_chains[(<Entry>entry)._code & (_capacity - 1)]
    (<Entry>entry)._next = first[0]
    first[0] = entry


cdef int _resize(size_t capacity) except -1:
    global _chains, _capacity
    cdef PyObject **old = _chains
    cdef PyObject **new = <PyObject **>PyMem_Calloc(capacity, sizeof(PyObject *))
    cdef PyObject *entry
    cdef size_t old_capacity = _capacity
    if new == NULL:
        raise MemoryError
    _chains, _capacity = new, capacity
    for k in range(old_capacity):
        while old[k] != NULL:
            entry = old[k]
            old[k] = (<Entry>entry)._next
            _link(entry)
    PyMem_Free(old)
    return 0


_resize(1 << 14)
