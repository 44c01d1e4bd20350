cimport saec.ir.primitives as primitives

cdef dict _table
cdef Py_ssize_t _sweep_at

cpdef object lookup(object key)
cpdef object intern(object key, object node)
