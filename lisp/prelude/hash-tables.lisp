;;;; The less usual operators on hash tables.

(defmacro with-hash-table-iterator ((name table) &body body)
  "Run BODY where (NAME) returns T and the next key and value of TABLE, or NIL after the last."
  (let ((entries (gensym)))
    `(let ((,entries (%hash-table-entries ,table)))
       (macrolet ((,name () '(%next-entry ,entries)))
         ,@body))))

(defmacro %next-entry (entries)
  (let ((entry (gensym)))
    `(when ,entries
       (let ((,entry (car ,entries)))
         (setq ,entries (cdr ,entries))
         (values t (car ,entry) (cdr ,entry))))))

(defun hash-table-rehash-size (table)
  "The factor by which TABLE grows."
  (declare (%purity :pure))
  (hash-table-test table)
  2.0)

(defun hash-table-rehash-threshold (table)
  "How full TABLE is, as a part of its size, when it grows."
  (declare (%purity :pure))
  (hash-table-test table)
  1.0)
