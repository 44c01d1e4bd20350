cdef dict _table
cdef list _young
cdef Py_ssize_t _sweep_at, _MOST_YOUNG

cpdef object lookup(object key)
cpdef object intern(object key, object node)
