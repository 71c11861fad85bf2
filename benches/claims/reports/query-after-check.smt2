; expect: unsat
(declare-const x Real)(declare-const y Real)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))
(assert (> x 5))(check-sat)(get-unsat-core)
