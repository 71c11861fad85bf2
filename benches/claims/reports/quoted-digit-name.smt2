; expect: sat
(declare-const |1st| Real)(assert (<= 0 |1st| 1))(check-sat)
