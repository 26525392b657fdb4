<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="VendorPlanTab" label="VendorPlan">
        <group id="VendorPlanRun" label="Plan">
          <button id="VendorPlanOptimizeButton" label="Optimize" size="large" imageMso="MacroPlay"
                  onAction="VendorPlanRibbonOptimize" screentip="Optimize"
                  supertip="Find the cheapest vendors and order quantities for this workbook."/>
          <button id="VendorPlanCheckButton" label="Check data" size="large" imageMso="DataValidation"
                  onAction="VendorPlanRibbonCheck" screentip="Check data"
                  supertip="List what needs mending in this workbook, without solving."/>
        </group>
        <group id="VendorPlanStart" label="Start">
          <button id="VendorPlanTemplateButton" label="New template" size="large" imageMso="FileNew"
                  onAction="VendorPlanRibbonTemplate" screentip="New template"
                  supertip="Open a blank workbook to fill in."/>
          <button id="VendorPlanExampleButton" label="Example" size="large" imageMso="FileOpen"
                  onAction="VendorPlanRibbonExample" screentip="Example"
                  supertip="Open a workbook that is filled in and ready to optimize."/>
          <button id="VendorPlanHelpButton" label="Help" size="large" imageMso="Help"
                  onAction="VendorPlanRibbonHelp" screentip="Help"
                  supertip="The steps, and what to do when a button does nothing."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
