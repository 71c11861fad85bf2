; expect: sat
(declare-const x Real)(declare-const y Real)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))
(push 1)(assert (> x 5))(pop 1)(check-sat)
