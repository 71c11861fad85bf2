; expect: unsat
(declare-const x Real)(declare-const y Real)(assert (<= 0 x y 1))(assert (> (* x y) 1))(check-sat)
