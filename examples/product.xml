<!-- Multiplication in S as XML.
     murec run examples/product.xml 6 7
-->
<S-Program name="Product">
  <S-Instructions>
    <S-Instruction type="synthetic" name="JUMP_ZERO">
      <S-Label>L1</S-Label>
      <S-Variable>x2</S-Variable>
      <S-Instruction-Arguments>
        <S-Instruction-Argument name="JZLabel" value="EXIT"/>
      </S-Instruction-Arguments>
    </S-Instruction>
    <S-Instruction type="synthetic" name="QUOTE">
      <S-Variable>y</S-Variable>
      <S-Instruction-Arguments>
        <S-Instruction-Argument name="functionName" value="Sum"/>
        <S-Instruction-Argument name="functionArguments" value="y,x1"/>
      </S-Instruction-Arguments>
    </S-Instruction>
    <S-Instruction type="basic" name="DECREASE">
      <S-Variable>x2</S-Variable>
    </S-Instruction>
    <S-Instruction type="synthetic" name="GOTO_LABEL">
      <S-Variable/>
      <S-Instruction-Arguments>
        <S-Instruction-Argument name="gotoLabel" value="L1"/>
      </S-Instruction-Arguments>
    </S-Instruction>
  </S-Instructions>
  <S-Functions>
    <S-Function name="Sum" user-string="+">
      <S-Instructions>
        <S-Instruction type="synthetic" name="ASSIGNMENT">
          <S-Variable>y</S-Variable>
          <S-Instruction-Arguments>
            <S-Instruction-Argument name="assignedVariable" value="x1"/>
          </S-Instruction-Arguments>
        </S-Instruction>
        <S-Instruction type="synthetic" name="JUMP_EQUAL_VARIABLE">
          <S-Label>L1</S-Label>
          <S-Variable>z1</S-Variable>
          <S-Instruction-Arguments>
            <S-Instruction-Argument name="JEVariableLabel" value="EXIT"/>
            <S-Instruction-Argument name="variableName" value="x2"/>
          </S-Instruction-Arguments>
        </S-Instruction>
        <S-Instruction type="basic" name="INCREASE">
          <S-Variable>y</S-Variable>
        </S-Instruction>
        <S-Instruction type="basic" name="INCREASE">
          <S-Variable>z1</S-Variable>
        </S-Instruction>
        <S-Instruction type="basic" name="JUMP_NOT_ZERO">
          <S-Variable>z1</S-Variable>
          <S-Instruction-Arguments>
            <S-Instruction-Argument name="JNZLabel" value="L1"/>
          </S-Instruction-Arguments>
        </S-Instruction>
      </S-Instructions>
    </S-Function>
  </S-Functions>
</S-Program>
