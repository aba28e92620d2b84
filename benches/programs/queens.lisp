;;; queens.rec for SBCL.
(defun safep (q d board)
  (or (null board)
      (let ((other (car board)))
        (and (/= q other) (/= q (+ other d)) (/= (+ q d) other) (safep q (1+ d) (cdr board))))))
(defun place (n left board)
  (if (eql left 0)
      1
      (loop for q from 1 to n when (safep q 1 board) sum (place n (1- left) (cons q board)))))
(defun main (n) (place n n nil))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
