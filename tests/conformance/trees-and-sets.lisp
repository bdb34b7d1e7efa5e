;;;; Trees, lists as sets, and the equality predicates.

(defstruct point x y)

(defun range (from below)
  (do ((i (1- below) (1- i)) (list nil (cons i list))) ((< i from) list)))

(show
 (let* ((x '((1 2) . 3)) (y (copy-tree x))) (list y (eq (car x) (car y)))) (copy-tree 1)
 (subst 'x 'a '(a (b a) . a)) (subst 'x '(b) '(a (b) b) :test #'equal) (subst 'x nil '(a (b)))
 (let ((x '(a (b c) d))) (list (eq (subst 1 'z x) x) (eq (cdr (subst 1 'a x)) (cdr x))))
 (subst 0 'k '((k 1) (j (k 2))) :key (lambda (x) (and (consp x) (car x))))
 (subst-if 0 #'numberp '(1 (a 2))) (subst-if-not 0 #'listp '(1 (a 2)))
 (let ((x (list 'a (list 'a)))) (nsubst 1 'a x) x) (nsubst-if 0 #'numberp (list 1 'a))
 (nsubst-if-not 0 #'listp (list 1 'a))
 (sublis '((a . b) (b . a)) '(a (b c) . a)) (sublis '(((1) . x)) '((1) 1) :test #'equal)
 (sublis '((2 . x)) '(1 2) :key (lambda (x) (and (numberp x) (1+ x))))
 (let ((x (list 'a 'b))) (list (nsublis '((b . 2)) x) x))
 (tree-equal '(1 (2)) '(1 (2))) (tree-equal '(1 (2)) '(1 2)) (tree-equal '("a") (list (copy-seq "a")))
 (tree-equal '("a") '("A") :test #'equalp))

(show
 (union '(1 2 3) '(3 4 5)) (union '(1 2) '(3 4 5 2)) (union '(1 2 3 6) '(3 4 5)) (union '(1 2 3) nil)
 (union '((a 1) (b 1)) '((a 2) (c 2) (d 2)) :key #'car) (union '("a" "b") '("b") :test #'string=)
 (union (range 0 79) (range 70 149)) (union (range 0 81) (range 70 152)) (union (range 0 80) (range 70 150))
 (nunion (list 1 2) (list 2 3))
 (intersection '(1 2 3 4) '(4 2 7)) (intersection '(1 2) '(2 3) :test #'<) (nintersection (list 1 2) '(2 1))
 (intersection (range 0 100) (range 90 200)) (intersection '((a . 1)) '((a . 2)) :key #'car)
 (set-difference '(1 2 3 4) '(2)) (set-difference '(1 2 3) nil) (nset-difference (list 1 2 3) '(2))
 (set-difference (range 0 100) (range 5 200)) (set-difference '(1 2) '(1) :test-not #'eql)
 (set-exclusive-or '(1 2 3 4) '(3 4 5 6)) (nset-exclusive-or (list 1 2 3 4) (list 3 4 5 6))
 (set-exclusive-or '(1 5) '(0 3) :test #'<) (set-exclusive-or (range 0 100) (range 3 103))
 (subsetp '(1 2) '(2 3 1)) (subsetp '(1 4) '(1)) (subsetp nil nil) (subsetp '("a") '("a") :test #'equal))

(defun equalities (a b)
  (list (eql a b) (equal a b) (equalp a b)))

(defun table-of (key value)
  (let ((table (make-hash-table :test 'equal)))
    (setf (gethash key table) value)
    table))

(show
 (eq 'a 'a) (eq (list 1) (list 1)) (equalities 1 1.0) (equalities 0.0 -0.0) (equalities 1/2 0.5d0)
 (equalities 0.1 0.1d0) (equalities (expt 2 80) (expt 2 80)) (equalities 1.5d0 (+ 1d0 0.5d0)) (equalities 1 2)
 (equalities #\a #\A) (equalities "ab" (copy-seq "ab")) (equalities "ab" "AB") (equalities "ab" "abc")
 (equalities "a" (vector #\a)) (equalities (vector 1) (vector 1.0)) (equalities 'a "A") (equalities 1 'a)
 (equalities (list 1 "a" '(2 . 3)) (list 1 "a" '(2 . 3))) (equalities '(1 2) '(1 2 3))
 (equalities (make-array 2 :element-type 'bit) (make-array 2 :element-type 'bit))
 (equalities (make-array '(2 3)) (make-array '(3 2))) (equalities (make-array '(2 3)) (make-array '(2 3)))
 (equalities (make-array 3 :fill-pointer 1 :element-type 'character :initial-element #\a) "a")
 (equalities (make-point :x "a") (make-point :x "A")) (equalities (make-point :x 1) (make-point :y 1))
 (equalities (table-of "k" 1) (table-of "k" 1.0)) (equalities (table-of "k" 1) (table-of "K" 1))
 (= (sxhash (list 1 "a" 2.5d0)) (sxhash (list 1 (copy-seq "a") 2.5d0))) (typep (sxhash 'a) '(and fixnum (integer 0))))
