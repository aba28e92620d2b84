;;; ackermann.rec for SBCL.
(defun ack (m n)
  (cond ((eql m 0) (1+ n))
        ((eql n 0) (ack (1- m) 1))
        (t (ack (1- m) (ack m (1- n))))))
(defun main (m n) (ack m n))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
