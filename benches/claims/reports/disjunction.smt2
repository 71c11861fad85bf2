; expect: sat
(declare-const m Real)(assert (<= (- 9) m 9))(assert (or (< m (- 4)) (= (* m m m) 1)))(assert (> (* m m) 5))(check-sat)
