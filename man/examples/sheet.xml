<?xml version="1.0" encoding="UTF-8"?>
<sheet xmlns="urn:example:sheets" scale="5000">
  <plot crop="OAT">North field</plot>
  <plot crop="RYE">Mill meadow</plot>
</sheet>
