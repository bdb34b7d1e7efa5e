;;;; The list functions of the strategy LAZY. There, a call of a standard function runs the one
;;;; here that has %LAZY- before its name. These are as lazy as the program is.
;;;;
;;;; Whatever walks a list does so by tail calls, so that nothing holds on to its head. A vector, or
;;;; an option that needs the whole list, goes to the standard function.

(defun %forcing (key)
  ;; What a builtin gets in place of its :KEY function.
  (lambda (element) (%force-whole (funcall key element))))

(defun %lazily-p (sequence options)
  (declare (%purity :lazy))
  (and (listp sequence)
       (or (null options)
           (and (or (eq (car options) :key) (eq (car options) :test))
                (%lazily-p sequence (cddr options))))))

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
  (cond ((not (integerp left)))
        ((null list) (%past-the-end index))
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
  (if (and (eq type 'list) (every #'listp sequences))
      (apply #'mapcar function sequences)
      (%apply-strictly 'map (list* type function sequences))))

(defun %force-each (results)
  (declare (%purity :lazy))
  (when results
    (car results)
    (%force-each (cdr results))))

(defun %lazy-mapc (function list &rest more)
  (declare (%purity :lazy))
  (%force-each (apply #'mapcar function list more))
  list)

;;; Searching. WANTED is T or NIL: what the predicate is to say.

(defun %seek (list predicate key wanted)
  (declare (%purity :lazy))
  (cond ((endp list) nil)
        ((eq (not (if key (funcall predicate (funcall key (car list))) (funcall predicate (car list))))
             wanted)
         (%seek (cdr list) predicate key wanted))
        (t list)))

(defun %matching (item test)
  (lambda (element) (funcall (or test #'eql) item element)))

(defun %member (item list key test)
  (declare (%purity :lazy))
  (%seek list (%matching item test) key t))

(defun %lazy-member (item list &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p list options)
      (%member item list key test)
      (%apply-strictly 'member (list* item list options))))

(defun %lazy-member-if (predicate list &key key)
  (declare (%purity :lazy))
  (%seek list predicate key t))

(defun %lazy-member-if-not (predicate list &key key)
  (declare (%purity :lazy))
  (%seek list predicate key nil))

(defun %head-of (list)
  (declare (%purity :lazy))
  (car list))

(defun %find (name first sequence options predicate wanted)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (%head-of (%seek sequence predicate (getf options :key) wanted))
      (%apply-strictly name (list* first sequence options))))

(defun %lazy-find (item sequence &rest options)
  (declare (%purity :lazy))
  (%find 'find item sequence options (%matching item (getf options :test)) t))

(defun %lazy-find-if (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%find 'find-if predicate sequence options predicate t))

(defun %lazy-find-if-not (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%find 'find-if-not predicate sequence options predicate nil))

(defun %seek-pair (alist predicate key)
  (declare (%purity :lazy))
  (cond ((endp alist) nil)
        ((and (car alist) (funcall predicate (%keyed (caar alist) key))) (car alist))
        (t (%seek-pair (cdr alist) predicate key))))

(defun %lazy-assoc (item alist &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p alist options)
      (%seek-pair alist (%matching item test) key)
      (%apply-strictly 'assoc (list* item alist options))))

(defun %lazy-assoc-if (predicate alist &key key)
  (declare (%purity :lazy))
  (%seek-pair alist predicate key))

(defun %lazy-getf (plist indicator &optional default)
  (declare (%purity :lazy))
  (cond ((endp plist) default)
        ((eq (car plist) indicator) (cadr plist))
        (t (getf (cddr plist) indicator default))))

(defun %count-until (index list predicate key wanted)
  (declare (%purity :lazy))
  (cond ((or (null index) (endp list)) nil)
        ((eq (not (funcall predicate (%keyed (car list) key))) wanted)
         (%count-until (1+ index) (cdr list) predicate key wanted))
        (t index)))

(defun %position (name first sequence options predicate wanted)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (%count-until 0 sequence predicate (getf options :key) wanted)
      (%apply-strictly name (list* first sequence options))))

(defun %lazy-position (item sequence &rest options)
  (declare (%purity :lazy))
  (%position 'position item sequence options (%matching item (getf options :test)) t))

(defun %lazy-position-if (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%position 'position-if predicate sequence options predicate t))

(defun %lazy-position-if-not (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%position 'position-if-not predicate sequence options predicate nil))

(defun %first-true (results)
  (declare (%purity :lazy))
  (and results (or (car results) (%first-true (cdr results)))))

(defun %all-true (results)
  (declare (%purity :lazy))
  (or (null results) (and (car results) (%all-true (cdr results)))))

(defun %results (function sequences)
  (declare (%purity :lazy))
  (apply #'mapcar function (%map-one #'%list-of sequences)))

(defun %lazy-some (predicate &rest sequences)
  (declare (%purity :lazy))
  (%first-true (%results predicate sequences)))

(defun %lazy-every (predicate &rest sequences)
  (declare (%purity :lazy))
  (%all-true (%results predicate sequences)))

(defun %lazy-notany (predicate &rest sequences)
  (declare (%purity :lazy))
  (not (%first-true (%results predicate sequences))))

(defun %lazy-notevery (predicate &rest sequences)
  (declare (%purity :lazy))
  (not (%all-true (%results predicate sequences))))

;;; Filtering.

(defun %keep-from (found predicate key wanted)
  (declare (%purity :lazy))
  (and found (cons (car found) (%keep-from (%seek (cdr found) predicate key wanted) predicate key wanted))))

(defun %remove (name first sequence options predicate wanted)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (let ((key (getf options :key)))
        (%keep-from (%seek sequence predicate key wanted) predicate key wanted))
      (%apply-strictly name (list* first sequence options))))

(defun %lazy-remove (item sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove item sequence options (%matching item (getf options :test)) nil))

(defun %lazy-remove-if (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove-if predicate sequence options predicate nil))

(defun %lazy-remove-if-not (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove-if-not predicate sequence options predicate t))

;;; Folding from the right, and comparing.

(defun %fold-right (function list key has-last last)
  (declare (%purity :lazy))
  (cond ((endp list) last)
        ((and (not has-last) (null (cdr list))) (%keyed (car list) key))
        (t (values (funcall function (%keyed (car list) key)
                            (%fold-right function (cdr list) key has-last last))))))

(defun %lazy-reduce (function sequence &rest options
                     &key key from-end start end (initial-value nil has-last))
  (declare (%purity :lazy))
  (if (and from-end (consp sequence) (not start) (not end))
      (%fold-right function sequence key has-last initial-value)
      (%apply-strictly 'reduce (list* function sequence options))))

(defun %equal-atoms (a b)
  (equal a b))

(defun %lazy-equal (a b)
  (declare (%purity :lazy))
  (cond ((eq a b) t)
        ((consp a) (and (consp b) (equal (car a) (car b)) (equal (cdr a) (cdr b))))
        (t (and (atom b) (%equal-atoms a b)))))
