from cpython.object cimport PyObject

cdef class Entry:
    cdef readonly str head
    cdef tuple _parts
    cdef PyObject *_next
    cdef size_t _code  # 0 until it is entered

cpdef object instance(object kind)
cpdef object find(str head, tuple parts)
cpdef object enter(Entry node, tuple parts)
