cdef class Expr:
    cdef readonly str head
    cdef readonly tuple[Expr, ...] children
    cdef readonly tuple key
    cdef readonly object settled

cpdef object set_head(Expr node, str head)
cpdef object set_children(Expr node, tuple[Expr, ...] children)
cpdef object set_key(Expr node, tuple key)
cpdef object set_settled(Expr node, object mark)
cpdef object allocate(object kind, str head, tuple[Expr, ...] children)
