;;;; The list functions of the strategy LAZY. There, a call of a standard function runs the one
;;;; here that has %LAZY- before its name. These are as lazy as the program is.
;;;;
;;;; Whatever walks a list does so by tail calls, so that nothing holds on to its head. A vector, or
;;;; an option that needs the whole list, goes to the standard function.

(defun %forcing (key)
  ;; What a builtin gets in place of its :KEY function.
  (lambda (element) (%force-whole (funcall key element))))

(defun %keyed (element key)
  (declare (%purity :lazy))
  (if key (funcall key element) element))

;;; These have twins for when they are passed as values.

(defun %lazy-cons (head tail)
  (declare (%purity :lazy))
  (cons head tail))

(defun %lazy-list (&rest elements)
  (declare (%purity :lazy))
  elements)

(defun %lazy-list* (first &rest more)
  (declare (%purity :lazy))
  (if more (cons first (apply #'list* more)) first))

(defun %lazy-acons (key datum alist)
  (declare (%purity :lazy))
  (cons (cons key datum) alist))

;;; Walking.

(defun %drop (count list)
  (declare (%purity :lazy))
  (cond ((eq count 0) list)
        (list (%drop (1- count) (cdr list)))))

(defun %element (index list)
  (declare (%purity :lazy))
  (cond ((eq index 0) (car list))
        (list (%element (1- index) (cdr list)))))

(defun %index (index)
  (if (and (integerp index) (>= index 0)) index (%type-error index '(integer 0))))

(defun %lazy-nthcdr (count list)
  (declare (%purity :lazy))
  (%drop (%index count) list))

(defun %lazy-nth (index list)
  (declare (%purity :lazy))
  (%element (%index index) list))

(defun %lazy-fifth (list) (declare (%purity :lazy)) (%element 4 list))
(defun %lazy-sixth (list) (declare (%purity :lazy)) (%element 5 list))
(defun %lazy-seventh (list) (declare (%purity :lazy)) (%element 6 list))
(defun %lazy-eighth (list) (declare (%purity :lazy)) (%element 7 list))
(defun %lazy-ninth (list) (declare (%purity :lazy)) (%element 8 list))
(defun %lazy-tenth (list) (declare (%purity :lazy)) (%element 9 list))

(defun %past-the-end (index)
  (%error 'type-error (list :datum index :expected-type `(integer 0 (,index)))
          "the index ~S is past the end of the list" (list index)))

(defun %checked-element (left list index)
  (declare (%purity :lazy))
  (cond ((null list) (%past-the-end index))
        ((eq left 0) (car list))
        (t (%checked-element (1- left) (cdr list) index))))

(defun %lazy-elt (sequence index)
  (declare (%purity :lazy))
  (if (listp sequence)
      (%checked-element (%index index) sequence index)
      (%apply-strictly 'elt (list sequence index))))

(defun %count-conses (list count)
  (declare (%purity :lazy))
  (if (endp list) count (%count-conses (cdr list) (1+ count))))

(defun %lazy-length (sequence)
  (declare (%purity :lazy))
  (if (listp sequence) (%count-conses sequence 0) (%vector-length sequence)))

(defun %vector-length (vector)
  (length vector))

(defun %last-cons (list)
  (declare (%purity :lazy))
  (if (consp (cdr list)) (%last-cons (cdr list)) list))

(defun %lazy-last (list &optional count)
  (declare (%purity :lazy))
  (if count (%apply-strictly 'last (list list count)) (%last-cons list)))

;;; Taking a part.

(defun %take (left list end)
  (declare (%purity :lazy))
  (cond ((eq left 0) nil)
        ((null list) (%past-the-end end))
        (t (cons (car list) (%take (1- left) (cdr list) end)))))

(defun %part (start list left end)
  (declare (%purity :lazy))
  (cond ((eq start 0) (if left (%take left list end) (copy-list list)))
        ((null list) (%past-the-end (or end start)))
        (t (%part (1- start) (cdr list) left end))))

(defun %lazy-subseq (sequence start &optional end)
  (declare (%purity :lazy))
  (if (and (listp sequence) (<= (%index start) (%index (or end start))))
      (%part start sequence (and end (- end start)) end)
      (%apply-strictly 'subseq (list sequence start end))))

(defun %between (list start end)
  ;; Unlike SUBSEQ, it shares a whole tail.
  (declare (%purity :lazy))
  (if (or end (not (eq start 0))) (subseq list start end) list))

(defun %lazy-ldiff (list object)
  (declare (%purity :lazy))
  (if (listp list) (%before list object) (%type-error list 'list)))

(defun %before (list object)
  (declare (%purity :lazy))
  (cond ((eql list object) nil)
        ((atom list) list)
        (t (cons (car list) (%before (cdr list) object)))))

(defun %lazy-tailp (object list)
  (declare (%purity :lazy))
  (if (listp list) (%has-tail list object) (%type-error list 'list)))

(defun %has-tail (list object)
  (declare (%purity :lazy))
  (or (eql object list) (and (consp list) (%has-tail (cdr list) object))))

(defun %all-but (ahead list)
  (declare (%purity :lazy))
  (and (consp ahead) (cons (car list) (%all-but (cdr ahead) (cdr list)))))

(defun %lazy-butlast (list &optional (count 1))
  (declare (%purity :lazy))
  (%all-but (nthcdr count list) list))

;;; Joining.

(defun %join (front back)
  (declare (%purity :lazy))
  (if (endp front) back (cons (car front) (%join (cdr front) back))))

(defun %flatten (lists)
  (declare (%purity :lazy))
  (cond ((null lists) nil)
        ((car lists) (%join (car lists) (%flatten (cdr lists))))
        (t (%flatten (cdr lists)))))

(defun %join-all (lists)
  (declare (%purity :lazy))
  (if (cdr lists) (%join-two (car lists) (cdr lists)) (car lists)))

(defun %join-two (front lists)
  (declare (%purity :lazy))
  (%join front (%join-all lists)))

(defun %lazy-append (&rest lists)
  (declare (%purity :lazy))
  (%join-all lists))

(defun %copy-conses (list)
  (declare (%purity :lazy))
  (if (consp list) (cons (car list) (%copy-conses (cdr list))) list))

(defun %lazy-copy-list (list)
  (declare (%purity :lazy))
  (if (endp list) nil (%copy-conses list)))

(defun %lazy-revappend (list tail)
  (declare (%purity :lazy))
  (if (endp list) tail (revappend (cdr list) (cons (car list) tail))))

(defun %lazy-reverse (sequence)
  (declare (%purity :lazy))
  (if (listp sequence) (revappend sequence nil) (%apply-strictly 'reverse (list sequence))))

(defun %lazy-copy-seq (sequence)
  (declare (%purity :lazy))
  (subseq sequence 0))

(defun %lazy-copy-tree (tree)
  (declare (%purity :lazy))
  (if (consp tree) (cons (copy-tree (car tree)) (copy-tree (cdr tree))) tree))

(defun %listed (sequence)
  (if (listp sequence) sequence (concatenate 'list sequence)))

(defun %lazy-concatenate (type &rest sequences)
  (declare (%purity :lazy))
  (if (eq type 'list)
      (%flatten (%map-one #'%listed sequences))
      (%apply-strictly 'concatenate (cons type sequences))))

(defun %interleave (left right predicate key)
  (declare (%purity :lazy))
  (cond ((null left) right)
        ((null right) left)
        ((funcall predicate (%keyed (car right) key) (%keyed (car left) key))
         (cons (car right) (%interleave left (cdr right) predicate key)))
        (t (cons (car left) (%interleave (cdr left) right predicate key)))))

(defun %lazy-merge (type left right predicate &key key)
  (declare (%purity :lazy))
  (if (eq type 'list)
      (%interleave (%listed left) (%listed right) predicate key)
      (%apply-strictly 'merge (list type left right predicate :key key))))

;;; Mapping.

(defun %map-one (function list)
  (declare (%purity :lazy))
  (and list (cons (funcall function (car list)) (%map-one function (cdr list)))))

(defun %map-two (function left right)
  (declare (%purity :lazy))
  (and left right
       (cons (funcall function (car left) (car right))
             (%map-two function (cdr left) (cdr right)))))

(defun %tails-in-step (lists)
  ;; A list of LISTS, of their cdrs, and so on until one ends.
  (declare (%purity :lazy))
  (and (not (%member nil lists nil #'eq))
       (cons lists (%tails-in-step (%map-one #'cdr lists)))))

(defun %apply-each (function rows heads)
  (declare (%purity :lazy))
  (and rows
       (cons (apply function (if heads (%map-one #'car (car rows)) (car rows)))
             (%apply-each function (cdr rows) heads))))

(defun %lazy-mapcar (function list &rest more)
  (declare (%purity :lazy))
  (cond ((null more) (%map-one function list))
        ((null (cdr more)) (%map-two function list (car more)))
        (t (%apply-each function (%tails-in-step (cons list more)) t))))

(defun %lazy-maplist (function &rest lists)
  (declare (%purity :lazy))
  (%apply-each function (%tails-in-step lists) nil))

(defun %lazy-mapcan (function &rest lists)
  (declare (%purity :lazy))
  (%flatten (apply #'mapcar function lists)))

(defun %lazy-mapcon (function &rest lists)
  (declare (%purity :lazy))
  (%flatten (apply #'maplist function lists)))

(defun %lazy-map (type function &rest sequences)
  (declare (%purity :lazy))
  (cond ((notany #'listp sequences) (%apply-strictly 'map (list* type function sequences)))
        ((eq type 'list) (%results function sequences))
        ((null type) (%force-each (%results function sequences)))
        (t (%apply-strictly 'map (list type #'identity (%results function sequences))))))

(defun %force-each (results)
  (declare (%purity :lazy))
  (when results
    (car results)
    (%force-each (cdr results))))

(defun %lazy-mapc (function list &rest more)
  (declare (%purity :lazy))
  (%force-each (apply #'mapcar function list more))
  list)

;;; Folding and comparing.

(defun %fold-left (function so-far list key)
  ;; Each result is forced before the next, or they would make a chain.
  (declare (%purity :lazy))
  so-far
  (if (endp list)
      so-far
      (%fold-left function (funcall function so-far (%keyed (car list) key)) (cdr list) key)))

(defun %fold-right (function list key has-last last)
  (declare (%purity :lazy))
  (cond ((endp list) last)
        ((and (not has-last) (null (cdr list))) (%keyed (car list) key))
        (t (values (funcall function (%keyed (car list) key)
                            (%fold-right function (cdr list) key has-last last))))))

(defun %lazy-reduce (function sequence &rest options
                     &key key from-end (start 0) end (initial-value nil has-first))
  (declare (%purity :lazy))
  (let ((list (and (consp sequence) (%between sequence start end))))
    (cond ((not (listp sequence)) (%apply-strictly 'reduce (list* function sequence options)))
          ((null list) (if has-first initial-value (values (funcall function))))
          (from-end (%fold-right function list key has-first initial-value))
          (has-first (%fold-left function initial-value list key))
          (t (%fold-left function (%keyed (car list) key) (cdr list) key)))))

(defun %equal-atoms (a b)
  (equal a b))

(defun %lazy-equal (a b)
  (declare (%purity :lazy))
  (cond ((eq a b) t)
        ((consp a) (and (consp b) (equal (car a) (car b)) (equal (cdr a) (cdr b))))
        (t (and (atom b) (%equal-atoms a b)))))
