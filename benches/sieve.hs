-- The same program as sieve.lisp, for Hugs: runhugs benches/sieve.hs

from :: Int -> [Int]
from n = n : from (n + 1)

sieve :: [Int] -> [Int]
sieve (p : rest) = p : sieve (filter (\n -> n `mod` p /= 0) rest)

main :: IO ()
main = print (sieve (from 2) !! 999)
