FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 IRRIGATION_DATA_DIR=/data NUMBA_CACHE_DIR=/var/cache/irrigation
RUN useradd --system --create-home irrigation && install -d -o irrigation -m 700 /data /backups /var/cache/irrigation
WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
USER irrigation
# The throwaway data folder keeps the secret key that any command makes out of the image.
RUN IRRIGATION_DATA_DIR=/tmp/build python manage.py compile_solver && rm -r /tmp/build
EXPOSE 8000
CMD ["python", "manage.py", "serve", "--host", "0.0.0.0", "--port", "8000"]
