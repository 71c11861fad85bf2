; expect: sat
(declare-const x Real)
(assert (< 0 x 10))
(assert (< x 2))
(check-sat)
