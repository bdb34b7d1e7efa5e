;;;; The less usual functions on lists, association lists and property lists.

(defun %check-not-circular (list)
  ;; LAST takes a dotted list, and refuses a circular one.
  (declare (%purity :reads))
  (when (consp list) (last list)))

(defun nbutlast (list &optional (count 1))
  "LIST without its last COUNT elements, made by changing it."
  (declare (%purity :writes))
  (let ((dropped (last list count)))
    (unless (eq dropped list)
      (when (> count 0) (rplacd (last list (1+ count)) nil))
      list)))

(defun ldiff (list object)
  "A copy of the part of LIST that comes before its tail OBJECT."
  (declare (%purity :reads))
  (last list)
  (do ((tail list (cdr tail))
       (front nil (cons (car tail) front)))
      ((or (eql tail object) (atom tail))
       (nreconc front (if (eql tail object) nil tail)))))

(defun pairlis (keys data &optional alist)
  "ALIST with a pair added for each of KEYS and the matching one of DATA."
  (declare (%purity :reads))
  (unless (= (length keys) (length data))
    (error "PAIRLIS has ~D keys but ~D data" (length keys) (length data)))
  (dolist (key keys alist)
    (setq alist (cons (cons key (car data)) alist) data (cdr data))))

(defun copy-alist (alist)
  "A copy of ALIST and of each of its pairs."
  (declare (%purity :reads))
  (mapcar (lambda (pair) (if (consp pair) (cons (car pair) (cdr pair)) pair))
          (copy-list alist)))

(defun get-properties (plist indicators)
  "The first indicator of PLIST that is among INDICATORS, its value, and the tail from there."
  (declare (%purity :reads))
  (%check-not-circular plist)
  (length indicators)
  (do ((tail plist (cddr tail)))
      ((or (null tail)
           (dolist (indicator indicators)
             (when (eq indicator (car tail)) (return t))))
       (values (car tail) (cadr tail) tail))))
