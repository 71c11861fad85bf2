; expect: sat (x = 2, y = 1)
(declare-const x Real)(declare-const y Real)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))
(assert (> (/ x y) 1))(check-sat)
