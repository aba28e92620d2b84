;;; interpret.rec for SBCL.
(declaim (ftype function value))

(defun entry (key table) (if (eql (caar table) key) (car table) (entry key (cdr table))))
(defun bind (xs vs) (if (null xs) nil (acons (car xs) (car vs) (bind (cdr xs) (cdr vs)))))
(defun call (f args defs)
  (case f
    (plus (+ (first args) (second args)))
    (difference (- (first args) (second args)))
    (greater (> (first args) (second args)))
    (t (let ((def (entry f defs))) (value (third def) (bind (second def) args) defs)))))
(defun value-list (forms env defs)
  (if (null forms) nil (cons (value (car forms) env defs) (value-list (cdr forms) env defs))))
(defun choose (clauses env defs)
  (if (value (caar clauses) env defs) (value (cadar clauses) env defs) (choose (cdr clauses) env defs)))
(defun value (e env defs)
  (cond ((eq e t) t)
        ((consp e)
         (if (eq (car e) 'cond)
             (choose (cdr e) env defs)
             (call (car e) (value-list (cdr e) env defs) defs)))
        ((numberp e) e)
        (t (cdr (entry e env)))))
(defun main (n)
  (call 'fib
        (list n)
        '((fib (n) (cond ((greater 2 n) n) (t (plus (fib (difference n 1)) (fib (difference n 2)))))))))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
