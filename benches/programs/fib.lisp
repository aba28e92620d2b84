;;; fib.rec for SBCL.
(defun fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(defun main (n) (fib n))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
