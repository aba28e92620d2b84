;;; partitions.rec for SBCL.
(defun ways (n k)
  (cond ((eql n 0) 1)
        ((eql k 0) 0)
        ((> k n) (ways n n))
        (t (+ (ways (- n k) k) (ways n (1- k))))))
(defun main (n) (ways n n))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
