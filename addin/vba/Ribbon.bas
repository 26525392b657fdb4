Attribute VB_Name = "Ribbon"
' What the ribbon tab runs. Only the add-in has this module.
Option Explicit

Public Sub VendorPlanRibbonOptimize(control As Object)
    VendorPlanOptimize
End Sub

Public Sub VendorPlanRibbonCheck(control As Object)
    VendorPlanCheck
End Sub

Public Sub VendorPlanRibbonMapping(control As Object)
    Launch "mapping"
End Sub

Public Sub VendorPlanRibbonRequest(control As Object)
    Launch "request"
End Sub

Public Sub VendorPlanRibbonCollect(control As Object)
    Launch "collect"
End Sub

Public Sub VendorPlanRibbonFeedback(control As Object)
    Launch "feedback"
End Sub

Public Sub VendorPlanRibbonOrders(control As Object)
    Launch "orders"
End Sub

' The button's tag is the name of an installed template or example.
Public Sub VendorPlanRibbonOpen(control As Object)
    IgnoreEscape
    On Error GoTo Failed
    If IsFile(InstalledFile(control.Tag)) Then
        Workbooks.Add InstalledFile(control.Tag)
    Else
        Tell NOT_INSTALLED
    End If
    Exit Sub

Failed:
    Tell "Excel could not open it: " & Err.Description
End Sub

Public Sub VendorPlanRibbonHelp(control As Object)
    IgnoreEscape
    Tell "1. Open your table of bids, or click New template. Example shows one filled in." & vbLf & _
        "2. To ask vendors for prices, click Request bids, send each its file, and click " & _
        "Collect bids when they come back." & vbLf & _
        "3. Check data lists what needs mending on the Issues sheet. Show mapping lets you " & _
        "correct how a column was read." & vbLf & _
        "4. Optimize writes the plan and shows Summary. It stops at the Time limit on Settings, " & _
        "or when you press Esc." & vbLf & _
        "5. Write orders gives each winner its order." & vbLf & vbLf & _
        "Worksheet functions (Windows only) are under Insert Function, category VendorPlan." & _
        vbLf & vbLf & "If a button does nothing: " & SEE_DOCTOR
End Sub
