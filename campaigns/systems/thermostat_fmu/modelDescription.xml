<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="thermostat" guid="thermostat" numberOfEventIndicators="1">
  <ModelExchange modelIdentifier="thermostat"/>
  <CoSimulation modelIdentifier="thermostat" canHandleVariableCommunicationStepSize="true"/>
  <DefaultExperiment stopTime="10" stepSize="0.01"/>
  <ModelVariables>
    <ScalarVariable name="room" valueReference="0" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="rate" valueReference="1"><Real derivative="1"/></ScalarVariable>
    <ScalarVariable name="start_at" valueReference="2" causality="parameter" variability="fixed"><Real start="278.15"/></ScalarVariable>
    <ScalarVariable name="faulty" valueReference="3" causality="parameter" variability="fixed"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="button" valueReference="4" causality="input" variability="discrete"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="heater" valueReference="5" causality="output" variability="discrete"><Boolean/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="1"/><Unknown index="6"/></Outputs>
    <Derivatives><Unknown index="2"/></Derivatives>
    <InitialUnknowns><Unknown index="1"/><Unknown index="2"/><Unknown index="6"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
