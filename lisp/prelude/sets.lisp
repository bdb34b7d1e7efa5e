;;;; Lists as sets. The standard leaves the order of the results open; these give SBCL's.

(defun %two-place-test (test test-not)
  (declare (%purity :reads))
  (cond ((and test test-not) (error ":TEST and :TEST-NOT cannot both be given"))
        (test-not (lambda (a b) (not (funcall test-not a b))))
        (t (or test #'eql))))

(defun %key-of (element key)
  (declare (%purity :reads))
  (if key (funcall key element) element))

(defun %worth-hashing-p (list test)
  ;; True if LIST is long, and TEST is one that hash tables have.
  (declare (%purity :reads))
  (and (>= (length list) 80)
       (member test (list #'eql #'equal #'eq #'equalp 'eql 'equal 'eq 'equalp))))

(defun %sift (list others keep-members key test &optional result)
  ;; Pushes on RESULT each element of LIST that is among OTHERS, or each that is not.
  (declare (%purity :reads))
  (%check-not-circular list)
  (let ((keys (if key (mapcar key others) others))
        (table (and (%worth-hashing-p others test) (nthcdr 8 list) (make-hash-table :test test))))
    (when table
      (dolist (other keys)
        (%set-gethash other table t)))
    (dolist (element list result)
      (let ((item (if key (funcall key element) element)))
        (when (if (cond (table (gethash item table))
                        ((eq test #'eql) (member item keys))
                        (t (member item keys :test test)))
                  keep-members
                  (not keep-members))
          (setq result (cons element result)))))))

(defun union (list1 list2 &key key test test-not)
  "A list of the elements that are in LIST1 or in LIST2."
  (declare (%purity :reads))
  (let ((test (%two-place-test test test-not)))
    (multiple-value-bind (short long)
        (if (< (length list1) (length list2)) (values list1 list2) (values list2 list1))
      (if (%worth-hashing-p short test)
          (nreverse (remove-duplicates (append long short) :key key :test test :from-end t))
          (%sift long short nil key test short)))))

(defun intersection (list1 list2 &key key test test-not)
  "A list of the elements of LIST1 that are in LIST2."
  (declare (%purity :reads))
  (%sift list1 list2 t key (%two-place-test test test-not)))

(defun set-difference (list1 list2 &key key test test-not)
  "A list of the elements of LIST1 that are not in LIST2."
  (declare (%purity :reads))
  (if list2
      (%sift list1 list2 nil key (%two-place-test test test-not))
      list1))

(defun set-exclusive-or (list1 list2 &key key test test-not)
  "A list of the elements that are in just one of LIST1 and LIST2."
  (declare (%purity :reads))
  (let ((test (%two-place-test test test-not)))
    (%sift list2 list1 nil key
           (if (%worth-hashing-p list1 test) test (lambda (b a) (funcall test a b)))
           (%sift list1 list2 nil key test))))

(defun subsetp (list1 list2 &key key test test-not)
  "True if every element of LIST1 is in LIST2."
  (declare (%purity :reads))
  (null (%sift list1 list2 nil key (%two-place-test test test-not))))

;;; These may change their arguments, but need not.

(defun nunion (list1 list2 &rest options)
  "The same as UNION."
  (declare (%purity :reads))
  (apply #'union list1 list2 options))

(defun nintersection (list1 list2 &rest options)
  "The same as INTERSECTION."
  (declare (%purity :reads))
  (apply #'intersection list1 list2 options))

(defun nset-difference (list1 list2 &rest options)
  "The same as SET-DIFFERENCE."
  (declare (%purity :reads))
  (apply #'set-difference list1 list2 options))

(defun nset-exclusive-or (list1 list2 &rest options)
  "Like SET-EXCLUSIVE-OR, but the elements keep their order."
  (declare (%purity :reads))
  (nreverse (apply #'set-exclusive-or list1 list2 options)))
