;;;; TAK and its four variants, with the type declarations that a compiler wants.

;;; benchmark: tak-declared
;;; call: (tak-declared 18 12 6)
;;; expect: 7
;;; group: gabriel-declared
;;; about: tak with fixnum declarations

(declaim (ftype (function (fixnum fixnum fixnum) fixnum) tak-declared))

(defun tak-declared (x y z)
  (declare (fixnum x y z))
  (if (not (< y x))
      z
      (tak-declared (tak-declared (the fixnum (1- x)) y z)
                    (tak-declared (the fixnum (1- y)) z x)
                    (tak-declared (the fixnum (1- z)) x y))))

;;; benchmark: stak-declared
;;; call: (stak-declared 18 12 6)
;;; expect: 7
;;; group: gabriel-declared
;;; about: stak with its special variables declared as fixnums

(declaim (fixnum *declared-x* *declared-y* *declared-z*))
(defvar *declared-x* 0)
(defvar *declared-y* 0)
(defvar *declared-z* 0)

(defmacro stak-declared-with (x y z)
  `(let ((*declared-x* (the fixnum ,x))
         (*declared-y* (the fixnum ,y))
         (*declared-z* (the fixnum ,z)))
     (stak-declared-body)))

(defun stak-declared-body ()
  (if (not (< *declared-y* *declared-x*))
      *declared-z*
      (stak-declared-with (stak-declared-with (1- *declared-x*) *declared-y* *declared-z*)
                          (stak-declared-with (1- *declared-y*) *declared-z* *declared-x*)
                          (stak-declared-with (1- *declared-z*) *declared-x* *declared-y*))))

(defun stak-declared (x y z)
  (stak-declared-with x y z))

;;; benchmark: ctak-declared
;;; call: (ctak-declared 18 12 6)
;;; expect: 7
;;; group: gabriel-declared
;;; about: ctak with fixnum declarations

(defun ctak-declared-throw (x y z)
  (declare (fixnum x y z))
  (if (not (< y x))
      (throw 'ctak-result z)
      (ctak-declared-throw (catch 'ctak-result (ctak-declared-throw (the fixnum (1- x)) y z))
                           (catch 'ctak-result (ctak-declared-throw (the fixnum (1- y)) z x))
                           (catch 'ctak-result (ctak-declared-throw (the fixnum (1- z)) x y)))))

(defun ctak-declared (x y z)
  (declare (fixnum x y z))
  (catch 'ctak-result (ctak-declared-throw x y z)))

;;; benchmark: takl-declared
;;; requires: gabriel/takl
;;; call: (takl-declared *takl-18* *takl-12* *takl-6*)
;;; expect: (7 6 5 4 3 2 1)
;;; group: gabriel-declared
;;; about: takl with list declarations

(defun takl-declared-shorter-p (a b)
  (declare (list a b))
  (and b (or (null a) (takl-declared-shorter-p (cdr a) (cdr b)))))

(defun takl-declared (x y z)
  (declare (list x y z))
  (if (not (takl-declared-shorter-p y x))
      z
      (takl-declared (takl-declared (cdr x) y z)
                     (takl-declared (cdr y) z x)
                     (takl-declared (cdr z) x y))))

;;; benchmark: takr-declared
;;; call: (takr-declared-0 18 12 6)
;;; expect: 7
;;; group: gabriel-declared
;;; about: takr with fixnum declarations

(defmacro define-takr-declared-functions (count)
  (flet ((name (i)
           (intern (format nil "TAKR-DECLARED-~D" (mod i count)))))
    `(progn
       ,@(loop for k from 1 to count
               collect `(defun ,(name (1- k)) (x y z)
                          (declare (fixnum x y z))
                          (if (not (< y x))
                              z
                              (,(name k) (,(name (* 37 k)) (the fixnum (1- x)) y z)
                                         (,(name (* 11 k)) (the fixnum (1- y)) z x)
                                         (,(name (* 17 k)) (the fixnum (1- z)) x y))))))))

(define-takr-declared-functions 100)
