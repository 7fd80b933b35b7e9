<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="y"> 1 3 5 </var>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <intension> le(add(x[0],x[1]),y) </intension>
    <extension> <list> x[0] y </list> <conflicts> (0,1)(2,*) </conflicts> </extension>
    <sum> <list> x[] </list> <coeffs> 1 2 3 </coeffs> <condition> (ge,4) </condition> </sum>
    <regular>
      <list> x[0] x[1] </list> <transitions> (a,0,b)(a,1,b)(b,2,a)(b,0,a) </transitions>
      <start> a </start> <final> a </final>
    </regular>
  </constraints>
  <objectives> <minimize type="sum"> x[2] y </minimize> </objectives>
</instance>
