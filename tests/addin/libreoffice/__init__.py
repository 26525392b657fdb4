"""LibreOffice in Excel's place.

    button macro -> stand_in.bas -> clicked.py -> xlwings' Windows code -> remote.py
                                                     relay.py <-------------'
                                                        '-> excel.py -> UNO -> the open document

relay.py and excel.py run in whichever Python has UNO, so that the tests can run in any other.
"""
