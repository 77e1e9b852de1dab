WITH recent ( id , total ) AS ( SELECT id , sum ( price * ( 1 - discount ) ) FROM orders GROUP BY id )
SELECT c . name , r . total FROM customers c JOIN recent r ON r . id = c . id WHERE r . total > 100 ;

( SELECT name FROM staff ORDER BY age DESC LIMIT 3 ) UNION ALL ( SELECT name FROM guests ) ORDER BY 1 ;

SELECT ( ( SELECT max ( price ) FROM items ) - price ) / 2 AS gap , CASE WHEN stock = 0 THEN 'out'
WHEN stock < 5 THEN 'low' ELSE 'fine' END FROM items WHERE id NOT IN ( SELECT item FROM hidden ) ;

SELECT a . x , count ( DISTINCT b . y ) FROM ( a LEFT JOIN ( b CROSS JOIN c ) ON a . x = b . x )
WHERE ( a . z BETWEEN 1 AND 9 OR a . z IS NULL ) AND NOT EXISTS ( SELECT * FROM d WHERE d . x = a . x )
GROUP BY a . x HAVING count ( * ) > 1 ;

SELECT city , rank ( ) OVER ( PARTITION BY country ORDER BY people DESC ) FROM ( ( SELECT * FROM towns )
EXCEPT SELECT * FROM villages ) t WHERE city LIKE 'S%' AND kind IN ( 1 , 2 , 3 ) LIMIT 10 OFFSET 20 ;
