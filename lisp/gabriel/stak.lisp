;;;; TAK with its arguments passed in special variables.

;;; benchmark: stak
;;; call: (stak 18 12 6)
;;; expect: 7
;;; group: gabriel
;;; history: stak
;;; about: tak, passing arguments by rebinding special variables

(defvar *stak-x*)
(defvar *stak-y*)
(defvar *stak-z*)

(defmacro stak-with (x y z)
  `(let ((*stak-x* ,x) (*stak-y* ,y) (*stak-z* ,z))
     (stak-body)))

(defun stak-body ()
  (if (not (< *stak-y* *stak-x*))
      *stak-z*
      (stak-with (stak-with (1- *stak-x*) *stak-y* *stak-z*)
                 (stak-with (1- *stak-y*) *stak-z* *stak-x*)
                 (stak-with (1- *stak-z*) *stak-x* *stak-y*))))

(defun stak (x y z)
  (stak-with x y z))
