"""`entries.py` for the compiled build: a hash table whose chains run through the nodes.

The table owns no reference. A node leaves it when it is freed. Until then it is passed over if its
count has fallen to 0, or the collector has taken its operands. No function here runs Python code
while it reads or changes a chain, so the interpreter's lock makes each of them atomic.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject, PyTypeObject
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_GET_SIZE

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
    return base.tp_new(<type>kind, <PyObject *>arguments, NULL)


cpdef object find(str head, tuple operands):
    return _found(_code_of(head, operands), head, operands)


cpdef object enter(Entry node, tuple operands):
    global _count
    cdef size_t code = _code_of(node.head, operands)
    known = _found(code, node.head, operands)
    if known is not None:
        return known
    if 2 * _count >= _capacity:
        _resize(2 * _capacity)
    node._code, node._operands = code, operands
    _link(<PyObject *>node)
    _count += 1
    return node


cdef size_t _code_of(str head, tuple operands) except? 0:
    cdef unsigned long long code = hash(head)
    for k in range(len(operands)):
        code = (code ^ <size_t>PyTuple_GET_ITEM(operands, k)) * 0x9E3779B97F4A7C15ULL
        code ^= code >> 32
    return <size_t>code or 1


cdef object _found(size_t code, str head, tuple operands):
    cdef PyObject *entry = _chains[code & (_capacity - 1)]
    while entry != NULL:
        if (<Entry>entry)._code == code and Py_REFCNT(entry) > 0:
            if (<Entry>entry).head == head and _are_same((<Entry>entry)._operands, operands):
                return <object>entry
        entry = (<Entry>entry)._next
    return None


cdef bint _are_same(tuple left, tuple right) noexcept:
    if left is None or PyTuple_GET_SIZE(left) != PyTuple_GET_SIZE(right):
        return False
    for k in range(PyTuple_GET_SIZE(left)):
        if PyTuple_GET_ITEM(left, k) != PyTuple_GET_ITEM(right, k):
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
