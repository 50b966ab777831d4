@echo off
setlocal DisableDelayedExpansion
title easplan
if not exist "%~dp0program\python.exe" goto packed
"%~dp0program\python.exe" "%~dp0program\start.py"
if "%errorlevel%"=="0" exit /b 0
echo.
echo easplan has stopped. README.txt, beside this file, says what to try.
goto failed

:packed
echo easplan cannot start from inside the zip, or away from its "program" folder.
echo.
echo   1. Close this window.
echo   2. Right-click easplan-windows.zip, and choose "Extract All".
echo   3. In the new folder, double-click "Start easplan".

:failed
echo.
pause
exit /b 1
