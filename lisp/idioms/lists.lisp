;;;; Lists, association lists, property lists, sets and trees.

(defvar *numbers* (loop for i below 50 collect (mod (* i 37) 101)))
(defvar *colours* '(red orange yellow green blue indigo violet black white grey))
(defvar *words* (mapcar #'string-downcase *colours*))
(defvar *formula* '(+ (* a (sin x)) (/ (- x 1) (+ (* b x x) (expt y 2))) (log (* x y))))

;;; benchmark: list-build
;;; call: (idiom-list-build 2000)
;;; expect: 124000
;;; group: idioms
;;; about: push with nreverse, append, list* and copy-list

(defun idiom-list-build (n)
  (loop repeat n
        sum (let ((result '()))
              (dolist (x *numbers*) (push (1+ x) result))
              (length (append (nreverse result) (list* 1 2 (copy-list *colours*)))))))

;;; benchmark: list-access
;;; call: (idiom-list-access 20000)
;;; expect: 4010000
;;; group: idioms
;;; about: nth, last, butlast, nthcdr and length

(defun idiom-list-access (n)
  (loop for i below n
        sum (+ (nth (mod i 20) *numbers*) (car (last *numbers*)) (fifth *numbers*)
               (length (butlast (nthcdr 40 *numbers*))))))

;;; benchmark: list-mapcar
;;; call: (idiom-list-mapcar 2000)
;;; expect: 73963000
;;; group: idioms
;;; about: mapcar over one list and over two

(defun idiom-list-mapcar (n)
  (loop for i below n
        sum (first (mapcar #'+ *numbers* (mapcar (lambda (x) (* x i)) (rest *numbers*))))))

;;; benchmark: list-mapcan
;;; call: (idiom-list-mapcan 2000)
;;; expect: 108000
;;; group: idioms
;;; about: mapcan as a filter, and maplist

(defun idiom-list-mapcan (n)
  (loop repeat n
        sum (length (maplist #'cdr (mapcan (lambda (x) (and (evenp x) (list x x))) *numbers*)))))

;;; benchmark: list-member
;;; call: (idiom-list-member 5000)
;;; expect: 70000
;;; group: idioms
;;; about: member and pushnew

(defun idiom-list-member (n)
  (loop repeat n
        sum (let ((seen '()))
              (dolist (x *numbers*) (pushnew (mod x 12) seen))
              (+ (length seen) (length (member 'white *colours*))))))

;;; benchmark: list-member-keywords
;;; call: (idiom-list-member-keywords 50000)
;;; expect: 1450000
;;; group: idioms
;;; about: member and assoc with :test and :key

(defun idiom-list-member-keywords (n)
  (let ((table (mapcar #'cons *words* *numbers*)))
    (loop repeat n
          sum (+ (cdr (assoc "violet" table :test #'string=))
                 (length (member "black" *words* :test #'equal))
                 (length (member 47 table :key #'cdr))))))

;;; benchmark: list-assoc
;;; call: (idiom-list-assoc 2000)
;;; expect: 100000
;;; group: idioms
;;; about: assoc, rassoc, acons and pairlis

(defun idiom-list-assoc (n)
  (loop for i below n
        sum (let ((table (acons 'pink i (pairlis *colours* '(0 1 2 3 4 5 6 7 8 9)))))
              (+ (loop for colour in *colours* sum (cdr (assoc colour table)))
                 (cdr (rassoc 5 table))))))

;;; benchmark: list-getf
;;; call: (idiom-list-getf 50000)
;;; expect: 200000
;;; group: idioms
;;; about: getf, its setf, and remf

(defun idiom-list-getf (n)
  (let ((record (list :name 'box :width 2 :height 3 :depth 4 :count 0)))
    (dotimes (i n (getf record :count))
      (setf (getf record :mark) i)
      (incf (getf record :count) (* (getf record :depth) (getf record :scale 1)))
      (remf record :mark))))

;;; benchmark: list-sets
;;; call: (idiom-list-sets 500)
;;; expect: 25500
;;; group: idioms
;;; about: union, intersection, set-difference and subsetp

(defun idiom-list-sets (n)
  (let ((a (subseq *numbers* 0 20)) (b (subseq *numbers* 10 30)))
    (loop repeat n
          sum (+ (length (union a b)) (length (intersection a b)) (length (set-difference a b))
                 (if (subsetp a *numbers*) 1 0)))))

;;; benchmark: list-trees
;;; call: (idiom-list-trees 2000)
;;; expect: 2000
;;; group: idioms
;;; about: subst, sublis, copy-tree and equal

(defun idiom-list-trees (n)
  (loop repeat n
        count (equal (subst 'z 'x (copy-tree *formula*)) (sublis '((q . 1) (x . z)) *formula*))))

;;; benchmark: list-queue
;;; call: (idiom-list-queue 50000)
;;; expect: 312512499
;;; group: idioms
;;; about: a queue by rplacd, and nconc

(defun idiom-list-queue (n)
  (let* ((head (list 0)) (tail head))
    (loop for i below n
          do (rplacd tail (nconc (list i) (list 1)))
             (setf tail (cddr tail))
          sum (pop head))))

;;; benchmark: symbol-get
;;; setup: (idiom-symbol-get 1)
;;; call: (idiom-symbol-get 20000)
;;; expect: 40000
;;; group: idioms
;;; about: get and its setf

(defun idiom-symbol-get (n)
  (dolist (colour *colours*)
    (setf (get colour 'uses) 0 (get colour 'weight) 2 (get colour 'kind) 'colour))
  (dotimes (i n (get 'red 'uses))
    (dolist (colour *colours*)
      (incf (get colour 'uses) (get colour 'weight)))))

;;; benchmark: symbol-intern
;;; call: (idiom-symbol-intern 5000)
;;; expect: 100000
;;; group: idioms
;;; about: intern, symbol-name, make-symbol and symbol-value

(defun idiom-symbol-intern (n)
  (loop repeat n
        sum (loop for colour in *colours*
                  count (keywordp (intern (symbol-name colour) :keyword))
                  count (boundp (make-symbol "TEMPORARY"))
                  count (symbol-value '*words*))))
