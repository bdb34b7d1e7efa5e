;;;; The twins under LAZY of the functions that search and filter: see lazy.lisp. WANTED is T or
;;;; NIL, which is what the predicate is to say.

(defun %lazily-p (sequence options &optional one another)
  ;; Whether it is a list, and there is no option but :KEY, :TEST, ONE and ANOTHER.
  (declare (%purity :lazy))
  (and (listp sequence)
       (or (null options)
           (and (car options)
                (or (eq (car options) :key) (eq (car options) :test)
                    (eq (car options) one) (eq (car options) another))
                (%lazily-p sequence (cddr options) one another)))))

(defun %bounded (list options)
  (declare (%purity :lazy))
  (%between list (getf options :start 0) (getf options :end)))

(defun %seek (list predicate key wanted)
  (declare (%purity :lazy))
  (cond ((endp list) nil)
        ((if key
             (eq (not (funcall predicate (funcall key (car list)))) wanted)
             (eq (not (funcall predicate (car list))) wanted))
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
  (if (%lazily-p sequence options :start :end)
      (%head-of (%seek (%bounded sequence options) predicate (getf options :key) wanted))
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

(defun %seek-pair (alist predicate key half)
  (declare (%purity :lazy))
  (cond ((endp alist) nil)
        ((and (car alist) (funcall predicate (%keyed (funcall half (car alist)) key))) (car alist))
        (t (%seek-pair (cdr alist) predicate key half))))

(defun %lazy-assoc (item alist &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p alist options)
      (%seek-pair alist (%matching item test) key #'car)
      (%apply-strictly 'assoc (list* item alist options))))

(defun %lazy-assoc-if (predicate alist &key key)
  (declare (%purity :lazy))
  (%seek-pair alist predicate key #'car))

(defun %lazy-rassoc (item alist &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p alist options)
      (%seek-pair alist (%matching item test) key #'cdr)
      (%apply-strictly 'rassoc (list* item alist options))))

(defun %lazy-rassoc-if (predicate alist &key key)
  (declare (%purity :lazy))
  (%seek-pair alist predicate key #'cdr))

(defun %lazy-adjoin (item list &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (cond ((not (%lazily-p list options)) (%apply-strictly 'adjoin (list* item list options)))
        ((%member (%keyed item key) list key test) list)
        (t (cons item list))))

(defun %lazy-subsetp (part whole &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p part options)
      (every (lambda (item) (and (%member (%keyed item key) whole key test) t)) part)
      (%apply-strictly 'subsetp (list* part whole options))))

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
  (if (%lazily-p sequence options :start :end)
      (%count-until (getf options :start 0) (%bounded sequence options)
                    predicate (getf options :key) wanted)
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

(defun %difference (index left right key test)
  ;; The first position at which two lists differ, if any.
  (declare (%purity :lazy))
  (cond ((or (endp left) (endp right)) (and (or left right) index))
        ((and index (funcall (or test #'eql) (%keyed (car left) key) (%keyed (car right) key)))
         (%difference (1+ index) (cdr left) (cdr right) key test))
        (t index)))

(defun %lazy-mismatch (left right &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (and (listp left) (%lazily-p right options))
      (%difference 0 left right key test)
      (%apply-strictly 'mismatch (list* left right options))))

(defun %occurrence (index pattern length list key test)
  (declare (%purity :lazy))
  (cond ((and index (eql (or (%difference 0 pattern list key test) length) length)) index)
        (list (%occurrence (1+ index) pattern length (cdr list) key test))))

(defun %lazy-search (pattern sequence &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (%occurrence 0 (%listed pattern) (length pattern) sequence key test)
      (%apply-strictly 'search (list* pattern sequence options))))

(defun %first-true (results)
  (declare (%purity :lazy))
  (and results (or (car results) (%first-true (cdr results)))))

(defun %all-true (results)
  (declare (%purity :lazy))
  (or (null results) (and (car results) (%all-true (cdr results)))))

(defun %results (function sequences)
  (declare (%purity :lazy))
  (apply #'mapcar function (%map-one #'%listed sequences)))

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
  (and found
       (cons (car found)
             (%keep-from (%seek (cdr found) predicate key wanted) predicate key wanted))))

(defun %keep (list predicate key wanted)
  (declare (%purity :lazy))
  (%keep-from (%seek list predicate key wanted) predicate key wanted))

(defun %keep-but (count list predicate key wanted)
  (declare (%purity :lazy))
  (cond ((or (<= count 0) (endp list)) list)
        ((eq (not (funcall predicate (%keyed (car list) key))) wanted)
         (%keep-but (1- count) (cdr list) predicate key wanted))
        (t (cons (car list) (%keep-but count (cdr list) predicate key wanted)))))

(defun %remove (name first sequence options predicate wanted)
  (declare (%purity :lazy))
  (cond ((not (%lazily-p sequence options :count))
         (%apply-strictly name (list* first sequence options)))
        ((getf options :count)
         (%keep-but (getf options :count) sequence predicate (getf options :key) wanted))
        (t (%keep sequence predicate (getf options :key) wanted))))

(defun %lazy-remove (item sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove item sequence options (%matching item (getf options :test)) nil))

(defun %lazy-remove-if (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove-if predicate sequence options predicate nil))

(defun %lazy-remove-if-not (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%remove 'remove-if-not predicate sequence options predicate t))

(defun %count (name first sequence options predicate wanted)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options :start :end)
      (%count-conses (%keep (%bounded sequence options) predicate (getf options :key) wanted) 0)
      (%apply-strictly name (list* first sequence options))))

(defun %lazy-count (item sequence &rest options)
  (declare (%purity :lazy))
  (%count 'count item sequence options (%matching item (getf options :test)) t))

(defun %lazy-count-if (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%count 'count-if predicate sequence options predicate t))

(defun %lazy-count-if-not (predicate sequence &rest options)
  (declare (%purity :lazy))
  (%count 'count-if-not predicate sequence options predicate nil))

(defun %first-of-each (list seen key test)
  (declare (%purity :lazy))
  (cond ((endp list) nil)
        ((%seek seen (lambda (earlier) (funcall test (%keyed (car list) key) earlier)) key t)
         (%first-of-each (cdr list) seen key test))
        (t (cons (car list) (%first-of-each (cdr list) (cons (car list) seen) key test)))))

(defun %lazy-remove-duplicates (sequence &rest options &key key test from-end &allow-other-keys)
  ;; Without :FROM-END the last of each is kept, which takes the whole list.
  (declare (%purity :lazy))
  (if (and from-end (%lazily-p sequence options :from-end))
      (%first-of-each sequence nil key (or test #'eql))
      (%apply-strictly 'remove-duplicates (cons sequence options))))

(defun %replace-each (list new predicate key)
  (declare (%purity :lazy))
  (and list
       (cons (if (funcall predicate (%keyed (car list) key)) new (car list))
             (%replace-each (cdr list) new predicate key))))

(defun %lazy-substitute (new old sequence &rest options &key key test &allow-other-keys)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (%replace-each sequence new (%matching old test) key)
      (%apply-strictly 'substitute (list* new old sequence options))))

(defun %lazy-substitute-if (new predicate sequence &rest options)
  (declare (%purity :lazy))
  (if (%lazily-p sequence options)
      (%replace-each sequence new predicate (getf options :key))
      (%apply-strictly 'substitute-if (list* new predicate sequence options))))

(defun %lazy-substitute-if-not (new predicate sequence &rest options)
  (declare (%purity :lazy))
  (apply #'substitute-if new (lambda (element) (not (funcall predicate element))) sequence options))
