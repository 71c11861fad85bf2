; expect: sat
(declare-const x Real)(declare-const y Real)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))
(assert (= (> x 0) (> x 0)))(check-sat)
