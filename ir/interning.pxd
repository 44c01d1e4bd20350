cdef dict _table

cpdef object lookup(object key)
cpdef object intern(object key, object node)
