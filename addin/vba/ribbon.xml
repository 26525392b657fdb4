<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="VendorPlanTab" label="VendorPlan">
        <group id="VendorPlanRun" label="Plan">
          <button id="VendorPlanOptimizeButton" label="Optimize" size="large" imageMso="MacroPlay"
                  onAction="VendorPlanRibbonOptimize" screentip="Optimize"
                  supertip="Find the cheapest vendors and order quantities for this workbook. Esc stops with the best plan so far."/>
          <button id="VendorPlanCheckButton" label="Check data" size="large" imageMso="DataValidation"
                  onAction="VendorPlanRibbonCheck" screentip="Check data"
                  supertip="List what needs mending in this workbook, without solving."/>
          <button id="VendorPlanMappingButton" label="Show mapping" size="large" imageMso="TableDesign"
                  onAction="VendorPlanRibbonMapping" screentip="Show mapping"
                  supertip="See what each sheet and column was taken for, and correct it."/>
        </group>
        <group id="VendorPlanBids" label="Vendors">
          <button id="VendorPlanRequestButton" label="Request bids" size="large" imageMso="ExportExcel"
                  onAction="VendorPlanRibbonRequest" screentip="Request bids"
                  supertip="Write a sheet for each vendor to fill in. It holds nothing of a rival's."/>
          <button id="VendorPlanCollectButton" label="Collect bids" size="large" imageMso="ImportExcel"
                  onAction="VendorPlanRibbonCollect" screentip="Collect bids"
                  supertip="Read the sheets that vendors have returned into this workbook."/>
          <button id="VendorPlanFeedbackButton" label="Second round" size="large" imageMso="Repeat"
                  onAction="VendorPlanRibbonFeedback" screentip="Second round"
                  supertip="As Request bids, and tells each vendor its rank on each line. It names no rival, and no rival's price."/>
          <button id="VendorPlanOrdersButton" label="Write orders" size="large" imageMso="FileSendAsAttachment"
                  onAction="VendorPlanRibbonOrders" screentip="Write orders"
                  supertip="Write an order for each winner of the plan on the result sheets, a notice for the others, and orders.csv."/>
        </group>
        <group id="VendorPlanStart" label="Start">
          <menu id="VendorPlanTemplateMenu" label="New template" size="large" itemSize="large"
                imageMso="FileNew" screentip="New template"
                supertip="Open a blank workbook to fill in.">
            <button id="VendorPlanTemplateTender" label="Tender" imageMso="FileNew"
                    tag="Template tender.xlsx" onAction="VendorPlanRibbonOpen"
                    description="A year's supply, awarded among the vendors that bid for it."/>
            <button id="VendorPlanTemplatePurchase" label="One purchase" imageMso="FileNew"
                    tag="Template purchase.xlsx" onAction="VendorPlanRibbonOpen"
                    description="A list of things to buy once."/>
            <button id="VendorPlanTemplateStock" label="Stock" imageMso="FileNew"
                    tag="Template stock.xlsx" onAction="VendorPlanRibbonOpen"
                    description="Things that you keep in stock, from your usage and price lists."/>
            <button id="VendorPlanTemplateProduction" label="Production" imageMso="FileNew"
                    tag="Template.xlsx" onAction="VendorPlanRibbonOpen"
                    description="Materials for the products that you make, from a bill of materials."/>
          </menu>
          <menu id="VendorPlanExampleMenu" label="Example" size="large" itemSize="large"
                imageMso="FileOpen" screentip="Example"
                supertip="Open a workbook that is filled in and ready to optimize.">
            <button id="VendorPlanExampleTender" label="Tender" imageMso="FileOpen"
                    tag="Example tender.xlsx" onAction="VendorPlanRibbonOpen"
                    description="A year's supply, awarded among the vendors that bid for it."/>
            <button id="VendorPlanExamplePurchase" label="One purchase" imageMso="FileOpen"
                    tag="Example purchase.xlsx" onAction="VendorPlanRibbonOpen"
                    description="A list of things to buy once."/>
            <button id="VendorPlanExampleStock" label="Stock" imageMso="FileOpen"
                    tag="Example stock.xlsx" onAction="VendorPlanRibbonOpen"
                    description="Things that you keep in stock, from your usage and price lists."/>
            <button id="VendorPlanExampleProduction" label="Production" imageMso="FileOpen"
                    tag="Example.xlsx" onAction="VendorPlanRibbonOpen"
                    description="Materials for the products that you make, from a bill of materials."/>
          </menu>
          <button id="VendorPlanHelpButton" label="Help" size="large" imageMso="Help"
                  onAction="VendorPlanRibbonHelp" screentip="Help"
                  supertip="The steps, and what to do when a button does nothing."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
