; expect: unsat
(declare-const x Real)(declare-const y Real)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))
(assert (< (ite (< x 0) (- 0 x) x) 0))(check-sat)
