# MySQL for Fieldwarden. Set MYSQL_PASSWORD, run `docker compose up -d`, and use
# DATABASE_URL=mysql://fieldwarden:PASSWORD@127.0.0.1:3306/fieldwarden
services:
  mysql:
    image: mysql:8.4
    restart: unless-stopped
    environment:
      MYSQL_DATABASE: fieldwarden
      MYSQL_USER: fieldwarden
      MYSQL_PASSWORD: ${MYSQL_PASSWORD:?Set MYSQL_PASSWORD to a password of your own}
      MYSQL_RANDOM_ROOT_PASSWORD: 'yes'
    ports:
      - '127.0.0.1:3306:3306'
    volumes:
      - mysql:/var/lib/mysql
    healthcheck:
      test: ['CMD', 'mysqladmin', 'ping', '--host=127.0.0.1', '--silent']
      interval: 5s
      retries: 30

volumes:
  mysql:
