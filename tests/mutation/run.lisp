;;;; Do the claims notice an error in the paper's functions? tests/paper.rs runs this.

(defun read-forms (files)
  (loop for file in files
        nconc (with-open-file (stream file)
                (loop for form = (read stream nil)
                      while form
                      unless (eq (first form) 'require) collect form))))

(defun mentions-p (form names)
  (if (consp form)
      (or (mentions-p (car form) names) (mentions-p (cdr form) names))
      (member form names)))

(defun claims-reaching (name forms)
  "The claims among FORMS that can come to call NAME, the most direct first."
  (let ((names (list name)))
    (loop for users = (loop for form in forms
                            when (mentions-p (cons (first form) (cddr form)) names) collect form)
          do (setq forms (remove-if (lambda (form) (member form users)) forms))
          while users
          nconc (loop for (definer user) in users
                      if (eq definer 'defclaim) collect user else do (push user names)))))

(defun install (definition forms)
  "Evaluates DEFINITION and, if it is a macro, its uses among FORMS."
  (eval definition)
  (dolist (form forms)
    (when (eq (first form) (second definition))
      (eval form))))

(defun steps-to-hold (claim max-steps)
  "The steps that CLAIM takes, or NIL if it fails, has an error or does not end."
  (let ((run (ignore-errors (measure (fifth (check-claim claim)) :max-steps max-steps))))
    (and (eq (getf run :status) :value) (null (getf run :value)) (getf run :steps))))

(defun survivors (mutants definitions claims)
  "The MUTANTS of DEFINITIONS that none of CLAIMS notices. A claim is stopped, and counts as
failed, once it has taken three times the steps that it takes with the right definitions."
  (let ((steps (make-hash-table))
        (suspects (make-hash-table)))
    (flet ((limit (claim original mutant)
             (unless (gethash claim steps)
               (install original definitions)
               (setf (gethash claim steps) (or (steps-to-hold claim nil) (error "~S fails." claim)))
               (install mutant definitions))
             (+ 20000 (* 3 (gethash claim steps)))))
      (loop for mutant in mutants
            for (name nil wrong) = mutant
            for original = (find name definitions :key #'second)
            for order = (or (gethash name suspects) (claims-reaching name (append definitions claims)))
            for killer = (or (not (ignore-errors (install wrong definitions) t))
                             (find-if-not (lambda (claim)
                                            (steps-to-hold claim (limit claim original wrong)))
                                          order))
            do (install original definitions)
               ;; The claim that noticed one error in a function is likely to notice the next.
               (setf (gethash name suspects)
                     (if (member killer order) (cons killer (remove killer order)) order))
            unless killer collect mutant))))

(defun sample (list count seed)
  "COUNT elements of LIST, in order, chosen by Lehmer's generator."
  (loop for element in list
        for left downfrom (length list)
        do (setq seed (mod (* seed 48271) 2147483647))
        when (< (mod seed left) count) collect element and do (decf count)))

(defun equivalents ()
  "The (name label) of each mutant that is listed as equivalent."
  (loop for (names nil . labels) in *equivalent*
        nconc (loop for name in (if (listp names) names (list names))
                    nconc (loop for label in labels collect (list name label)))))

(defun equivalent-p (mutant)
  (member (butlast mutant) (equivalents) :test #'equal))

(defun mutation-test (definition-files claim-files &key count (seed 1))
  "Tries COUNT mutants that are not known to be equivalent, or else all, and prints the survivors."
  (let* ((definitions (read-forms definition-files))
         (all (mapcan #'mutants-of definitions))
         (wrong (remove-if #'equivalent-p all))
         (tried (if count (sample wrong count seed) wrong))
         (survivors (survivors tried definitions (read-forms claim-files))))
    (dolist (listed (set-difference (equivalents) (mapcar #'butlast all) :test #'equal))
      (format t "no such mutant: ~(~S~)~%" listed))
    (dolist (mutant survivors)
      (format t "survived: ~(~S~)~%" (butlast mutant)))
    (format t "~D mutants, ~D equivalent, ~D tried, ~D survived~%"
            (length all) (- (length all) (length wrong)) (length tried) (length survivors))))
