<S-Program name="Slips">
  <S-Instructions>
    <S-Instruction name="INCREASSE"><S-Variable>y</S-Variable></S-Instruction>
    <S-Instruction name="DECREASE"/>
    <S-Instruction name="ASSIGNMENT"><S-Variable>y</S-Variable></S-Instruction>
    <S-Instruction name="GOTO_LABEL"><S-Instruction-Arguments>
      <S-Instruction-Argument name="gotoLabel" value="L9"/>
    </S-Instruction-Arguments></S-Instruction>
    <S-Instruction name="QUOTE"><S-Variable>y</S-Variable><S-Instruction-Arguments>
      <S-Instruction-Argument name="functionName" value="length"/>
      <S-Instruction-Argument name="functionArguments" value="x1,x2"/>
    </S-Instruction-Arguments></S-Instruction>
    <S-Instruction name="QUOTE"><S-Variable>y</S-Variable><S-Instruction-Arguments>
      <S-Instruction-Argument name="functionName" value="Minus"/>
      <S-Instruction-Argument name="functionArguments" value="x1,(Minus,x2"/>
    </S-Instruction-Arguments></S-Instruction>
    <S-Instruction name="NEUTRAL"><S-Varaible>y</S-Varaible></S-Instruction>
  </S-Instructions>
</S-Program>
