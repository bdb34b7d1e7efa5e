;;;; TAK with its results returned by THROW.

;;; benchmark: ctak
;;; call: (ctak 18 12 6)
;;; expect: 7
;;; group: gabriel
;;; history: ctak
;;; about: tak, returning every result by catch and throw

(defun ctak-throw (x y z)
  (if (not (< y x))
      (throw 'ctak-result z)
      (ctak-throw (catch 'ctak-result (ctak-throw (1- x) y z))
                  (catch 'ctak-result (ctak-throw (1- y) z x))
                  (catch 'ctak-result (ctak-throw (1- z) x y)))))

(defun ctak (x y z)
  (catch 'ctak-result (ctak-throw x y z)))
