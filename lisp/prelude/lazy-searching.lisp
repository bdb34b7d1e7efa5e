;;;; The twins under LAZY of the functions that search and filter: see lazy.lisp. WANTED is T or
;;;; NIL, which is what the predicate is to say.

(defun %lazily-p (sequence options)
  (declare (%purity :lazy))
  (and (listp sequence)
       (or (null options)
           (and (or (eq (car options) :key) (eq (car options) :test))
                (%lazily-p sequence (cddr options))))))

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
