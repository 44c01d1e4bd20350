cimport cython

@cython.final
cdef class Workspace:
    cdef public object remarks, told, applied
    cdef public bint is_stale, has_remarked
    cdef dict _tables
    cdef object _charged, _token

    cpdef dict table(self, object purpose)

cpdef dict cache(object purpose)
