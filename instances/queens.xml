<instance format="XCSP3" type="COP">
  <variables>
    <array id="q" size="[6]" note="the column of the queen of each row"> 0..5 </array>
  </variables>
  <constraints>
    <allDifferent id="columns"> q[] </allDifferent>
    <allDifferent id="rising"> q[0] add(q[1],1) add(q[2],2) add(q[3],3) add(q[4],4) add(q[5],5) </allDifferent>
    <allDifferent id="falling"> q[0] sub(q[1],1) sub(q[2],2) sub(q[3],3) sub(q[4],4) sub(q[5],5) </allDifferent>
  </constraints>
  <objectives>
    <minimize type="sum">
      <list> q[0] q[1] </list>
      <coeffs> 3 2 </coeffs>
    </minimize>
  </objectives>
</instance>
